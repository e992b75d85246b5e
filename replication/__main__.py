"""Write docs/replication.md: `python -m replication`."""

import time
from pathlib import Path

from replication import banerjee, bierens, kpss, lopez, van_hooydonk

PAGE = Path(__file__).parent.parent / "docs" / "replication.md"
PAPERS = (kpss, banerjee, lopez, bierens, van_hooydonk)

INTRODUCTION = """\
# Replication

`make replicate` recomputes the five papers' tables through the public interface, and writes this
page. Each cell reads **printed / computed**, and is bold where the two disagree.

- A figure from data agrees if it is within one unit of the last printed digit.
- A simulated critical value agrees if it is within three standard errors, given the paper's
  replications and our 100,000. Seeds are fixed.

These data could not be had:

| Paper | Data | What is left out |
| --- | --- | --- |
| Banerjee, Dolado and Galbraith | Friedman and Schwartz's GNP, 1869–1975 | Equation 12, and the tests of that series |
| Lopez | Svensson's exchange rates, interest rates and realignment dates | The statistics of Tables II and III, which Lopez derived from Svensson's estimates |
| Van Hooydonk | Seven series from the IMF's *International Financial Statistics*, 1973–1994, as then published | The summary table, and the statistics of Appendix B |"""  # noqa: E501


def main() -> None:
    parts = [INTRODUCTION]
    for paper in PAPERS:
        started = time.perf_counter()
        heading, *rest = paper.sections()
        parts += [heading, *rest]
        print(f"{heading.lstrip('# ')}: {time.perf_counter() - started:.1f} s", flush=True)
    # So that a failed write leaves the earlier page.
    draft = PAGE.with_suffix(".tmp")
    draft.write_text("\n\n".join(parts) + "\n", encoding="utf-8")
    draft.replace(PAGE)
    print(f"Wrote {PAGE}")


if __name__ == "__main__":
    main()
