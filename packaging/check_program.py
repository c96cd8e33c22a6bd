"""Do the main job with an installed program, on Linux, with no Python on its path.

python3 packaging/check_program.py PROGRAM RECORDING.edf [OTHER...]

It needs Xvfb, xdotool and 50 s of EEG. Each other recording must give values too:
`python tests/vendor_files.py FOLDER` writes one in each vendor's format.
"""

import csv
import io
import json
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

SHORT_PROTOCOL = """\
{format: 1, name: short, montage: as-recorded, band: [1, 40], rate: 100, window: 2, metrics: [lzc]}
"""
MIXED_MODEL = "mixed: {metrics: lzc, baseline: artifact-free}\n"


class Check:
    def __init__(self, program: Path, recording: Path, folder: Path) -> None:
        self._program, self._folder = program, folder
        self._recording = shutil.copyfile(recording, folder / recording.name)
        self._environment = {
            "PATH": str(folder / "nothing"),
            "HOME": str(folder),
            "LOGNAME": "check",
        }

    def run(self, *arguments: object, **environment: str) -> str:
        """Each time from another folder, which must not matter to the kernels' cache."""
        result = subprocess.run(
            [self._program, *map(str, arguments)],
            env=self._environment | environment,
            cwd=tempfile.mkdtemp(dir=self._folder),
            capture_output=True,
            encoding="utf-8",
        )
        require(result.returncode == 0, f"{arguments[0]} failed:\n{result.stderr}")
        return result.stdout

    def commands(self) -> None:
        window = "metrics", self._recording, "--start", 20
        fast = timed("metrics, first use", lambda: self.run(*window))
        timed("metrics, later", lambda: self.run(*window))
        cache = self.run(*window, NUMBA_DEBUG_CACHE="1")
        require("saved" not in cache, "the kernels compile again")
        reference = self.run(*window, "--engine", "reference")
        worst = max(abs(a - b) for a, b in zip(values(fast), values(reference), strict=True))
        require(worst < 1e-6, f"the engines differ by {worst}")
        print(f"Both engines agree to {worst:.0e}")
        require(bool(json.loads(self.run("info", self._recording, "--json"))), "info")
        self.run("annotations", self._recording, "--add", "seizure", 21, 20)
        for kind in ("edf", "fif", "brainvision", "bids"):
            self.run(
                "export", self._recording, "--out", out := self._folder / kind, "--format", kind
            )
            require(any(out.rglob("*_metrics.csv")), f"the {kind} export has no metrics")
        self.run("report", self._recording, "--out", self._folder / "report.pdf")
        print("Annotating, exporting and the report work")

    def analyses(self) -> None:
        self.run("demo", demo := self._folder / "demo.edf")
        rows = csv.DictReader(io.StringIO(self.run("trends", demo)))
        require(any(row["seizure_score"] for row in rows), "the trends have no seizure score")
        require("seizure" in self.run("suggest", demo), "the demo's seizure is not suggested")
        value = "--start", 48, "--channel", "Fp1-F7", "--metric", "lzc"
        answer = json.loads(self.run("explain", demo, *value, "--json"))
        require(answer["value"] is not None, "explain gives no value")
        tones = self._folder / "tones.csv"
        tones.write_text("onset,label\n" + "".join(f"{second},tone\n" for second in range(2, 28)))
        self.run("annotations", demo, "--import", tones)
        for protocol, *options in (
            ("maschke", "--start", 0),
            ("maschke", "--all", "--per", "stretch"),
            ("maschke-cleaned", "--start", 0),
            ("moser", "--start", 0),
            ("alnes", "--label", "tone", "--per", "trials"),
            ("ruiz-de-miras", "--label", "tone"),
        ):
            require(
                bool(values(self.run("metrics", demo, "--protocol", protocol, *options))), protocol
            )
        self.run("study", study := self._folder / "study.yaml", "--demo")
        study.write_text(study.read_text("utf-8") + MIXED_MODEL, "utf-8")
        self.run("study", study, "--jobs", 2)
        require(any(self._folder.rglob("mixed.csv")), "the study has no mixed model")
        print("Trends, suggestions, explaining, cleaning, the other protocols and a study work")

    def formats(self, recordings: list[Path]) -> None:
        (protocol := self._folder / "short.yaml").write_text(SHORT_PROTOCOL)
        for recording in recordings:
            table = self.run("metrics", recording.absolute(), "--start", 0, "--protocol", protocol)
            require(bool(values(table)), f"{recording} gives no values")
            print(f"{recording.parent.name}/{recording.name} is read")

    def window(self, display: str) -> None:
        def xdotool(arguments: str) -> bool:
            command = ["xdotool", *arguments.split()]
            return not subprocess.run(
                command, env={"DISPLAY": display}, capture_output=True
            ).returncode

        def wait_for(condition: Callable[[], bool], what: str) -> None:
            deadline = time.perf_counter() + 90
            while not condition():
                require(program.poll() is None and time.perf_counter() < deadline, f"no {what}")
                time.sleep(0.02)

        def focus(title: str) -> None:
            """No window manager runs here to give a window the keyboard."""
            wait_for(lambda: xdotool(f"search --onlyvisible --name {title} windowfocus"), title)

        def is_marked() -> bool:
            journals = self._folder.glob(f"{self._recording.name}.*.jsonl")
            return any("artifact-free" in each.read_text("utf-8") for each in journals)

        environment = self._environment | {"DISPLAY": display}
        with subprocess.Popen([self._program, self._recording], env=environment) as program:
            try:
                began = time.perf_counter()
                focus("edf.*EdgeScope")
                print(f"Start to the window: {time.perf_counter() - began:.1f} s")
                xdotool("sleep 3 key 1")
                wait_for(is_marked, "mark")
                xdotool("key ctrl+e")
                focus("^Export")
                xdotool("sleep 1 key Return")
                wait_for(lambda: any(self._folder.glob("export/*_manifest.json")), "export")
                xdotool("sleep 1")
            finally:
                program.terminate()
        require(len(list(self._folder.glob("export/*.edf"))) == 2, "a segment is missing")
        require(not any(self._folder.rglob("errors.log")), "an unexpected error was logged")
        print("The window marks and exports")


def values(table: str) -> list[float]:
    rows = csv.DictReader(io.StringIO(table))
    words = ("start", "end", "trials", "channel", "notes")
    return [float(cell) for row in rows for name, cell in row.items() if cell and name not in words]


def timed(name: str, work: Callable[[], str]) -> str:
    began, result = time.perf_counter(), work()
    print(f"{name}: {time.perf_counter() - began:.1f} s")
    return result


def require(condition: bool, otherwise: str) -> None:
    if not condition:
        sys.exit(f"FAILED: {otherwise}")


def main(program: Path, recording: Path, *others: Path) -> None:
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1600x900x24", "-nolisten", "tcp"]
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server,
    ):
        try:
            check = Check(program.absolute(), recording, Path(folder))
            check.commands()
            check.formats(list(others))
            check.analyses()
            check.window(f":{server.stdout.readline().strip() if server.stdout else ''}")
        finally:
            server.terminate()


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    if missing := [tool for tool in ("Xvfb", "xdotool") if not shutil.which(tool)]:
        sys.exit(f"Install {' and '.join(missing)} first.")
    main(*map(Path, sys.argv[1:]))
