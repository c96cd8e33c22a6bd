"""Every value of a study is written as CSV while it is read from the database."""

import csv

from edgescope.common.files import whole_file
from edgescope.common.progress import Progress
from edgescope.common.text import as_spreadsheet_text
from edgescope.metrics.terms import Per
from edgescope.study.definition.study import Study
from edgescope.study.results.database import Database, columns

_TABLES = {
    Per.WINDOW: ("epochs", ("start",)),
    Per.STRETCH: ("stretches", ("start", "end")),
    Per.TRIALS: ("trials", ("trials",)),
}


def write_value_tables(study: Study, database: Database, progress: Progress) -> None:
    database.connection.create_function("as_text", 1, as_spreadsheet_text, deterministic=True)
    leading = ["recording", "label", *(["protocol"] if len(study.protocols) > 1 else [])]
    [parts] = database.query("SELECT MAX(rowid) FROM parts").fetchone()
    texts = f"part, {columns(leading, 'as_text({})')}"

    def write(name: str, header: list[str], query: str) -> None:
        """Write what a query gives, but for its first column, which numbers the parts."""
        path = study.output / f"{name}.csv"
        with whole_file(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
            writer, cursor = csv.writer(file, lineterminator="\n"), database.query(query)
            writer.writerow(header)
            while rows := cursor.fetchmany(5000):
                progress(rows[0][0] / parts)
                writer.writerows(row[1:] for row in rows)

    for per, (name, place) in _TABLES.items():
        metrics = list(dict.fromkeys(m for each in study.protocols for m in each.metrics_per(per)))
        if metrics:
            write(
                name,
                [*leading, *place, "channel", *metrics, "notes"],
                f"""SELECT {texts}, {columns(place)}, as_text(channel),
                {columns(metrics, "v.{}")}, notes
                FROM measured CROSS JOIN channel_values v ON result = id
                WHERE kind = '{per}' ORDER BY part, position""",
            )
    if database.query("SELECT 1 FROM measured CROSS JOIN pair_values ON result = id").fetchone():
        write(
            "pairs",
            [*leading, "metric", "channel", "partner", "value"],
            f"""SELECT {texts}, metric, as_text(channel), as_text(partner), value
            FROM measured CROSS JOIN pair_values ON result = id ORDER BY part""",
        )
