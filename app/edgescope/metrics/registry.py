"""Every metric by its id. Panels, maps, tables and help follow from here."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from edgescope.errors import EdgeScopeError
from edgescope.metrics.catalogue import alnes, maschke, moser, recovery, ruiz_de_miras, van_loh
from edgescope.metrics.metric import Metric, Per
from edgescope.metrics.plugins import installed_metrics

SHIPPED = {
    metric.id: metric
    for paper in (van_loh, maschke, alnes, moser, ruiz_de_miras, recovery)
    for metric in paper.METRICS
}
BASIC = tuple(metric.id for metric in van_loh.METRICS)
"""On offer whatever the protocol."""
OTHER_KERNELS = {
    "compression": "lzw",
    "entropy_variants": "mse_afn",
    "correlation_sum": "correlation_dimension",
}
"""For each further family with kernels, a metric that runs them."""
MAIN = ("lzc", "k", "lle")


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


def on_offer(window_metrics: Sequence[str]) -> list[str]:
    """A protocol's own, then the basic ones."""
    own = [each for each in window_metrics if each not in BASIC]
    return [*own, *BASIC]


def usual_maps(available: Sequence[str]) -> list[str]:
    """LZC, K and LLE, or the first that a protocol has in their place."""
    first = sorted(available, key=lambda each: (METRICS[each].whole_head, each not in MAIN))[:3]
    return [each for each in available if each in first]
