"""The registry finds every metric by its id. Panels, maps, tables and help follow from it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib import import_module
from pkgutil import walk_packages

from edgescope import metrics
from edgescope.errors import EdgeScopeError
from edgescope.metrics.metric import Metric
from edgescope.metrics.plugins import installed_metrics
from edgescope.metrics.terms import BASIC, MAIN, Per


def _shipped() -> dict[str, Metric]:
    """Gather `METRICS` from the modules in the subjects' folders, with the basic ones first."""
    found: dict[str, Metric] = {}
    for module in walk_packages(metrics.__path__, f"{metrics.__name__}."):
        if module.name.rpartition(".")[0] != metrics.__name__:
            for metric in getattr(import_module(module.name), "METRICS", ()):
                if found.setdefault(metric.id, metric) is not metric:
                    raise ValueError(f"{module.name} uses the id '{metric.id}' a second time")
    return {each: found[each] for each in (*BASIC, *found)}


SHIPPED = _shipped()


class _Registry(Mapping[str, Metric]):
    """Other packages' metrics are imported only when asked for, as that may be slow."""

    def __getitem__(self, metric_id: str) -> Metric:
        return SHIPPED.get(metric_id) or installed_metrics().loaded[metric_id]

    def __iter__(self) -> Iterator[str]:
        return iter(dict.fromkeys((*SHIPPED, *installed_metrics().loaded)))

    def __len__(self) -> int:
        return len(tuple(iter(self)))


METRICS = _Registry()


def find_metric(metric_id: str, per: Per | None = None) -> Metric:
    if metric_id not in METRICS:
        raise EdgeScopeError(
            installed_metrics().problems.get(metric_id)
            or f"No metric is called '{metric_id}'. Choose from {', '.join(METRICS)}"
        )
    metric = METRICS[metric_id]
    if per and metric.per is not per:
        raise EdgeScopeError(f"'{metric_id}' is measured per {metric.per}, not per {per}.")
    return metric


def of_kind(metric_ids: Iterable[str], per: Per) -> tuple[str, ...]:
    return tuple(each for each in metric_ids if METRICS[each].per is per)


def further_kernels(metric_ids: Iterable[str]) -> tuple[str, ...]:
    """Return the metrics whose kernels must be readied besides those of `BASIC`."""
    return tuple(each for each in metric_ids if METRICS[each].has_kernel)


def on_offer(window_metrics: Sequence[str]) -> list[str]:
    """Return a protocol's own metrics, then the basic ones."""
    own = [each for each in window_metrics if each not in BASIC]
    return [*own, *BASIC]


def usual_maps(available: Sequence[str]) -> list[str]:
    """Return LZC, K and LLE, or the first that a protocol has in their place."""
    first = sorted(available, key=lambda each: (METRICS[each].whole_head, each not in MAIN))[:3]
    return [each for each in available if each in first]
