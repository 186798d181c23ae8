"""`weldsif sn-fit`: from a table of fatigue tests to S-N lines."""

from dataclasses import asdict
from functools import partial

from .errors import blame
from .findings import Findings
from .life.sn_lines import SNLine, fit_sn_line
from .reading.measurements import Columns, fatigue_tests
from .reading.table import Table
from .report.measurements import sn_figure

_FEW_FAILURES = 10


def fit_table(
    table: Table, chosen: Columns, reference: str | None = None, m: float | None = None
) -> Findings:
    notes = list(table.notes)
    tests = fatigue_tests(table, chosen, notes)
    if reference is None:
        reference = next((name for name in tests.groups or () if name.lower() == "air"), None)
    with blame(f"{table.path}:"):
        line = fit_sn_line(**vars(tests), reference=reference, m=m)
    if line.m <= 0:
        notes.append("The life does not fall as the stress rises. Are the columns right?")
    if line.sd is not None and line.failures < _FEW_FAILURES:
        notes.append(
            f"The deviation rests on only {line.failures} failures. The design line does not allow "
            "for that doubt, and a design code would put it lower."
        )

    groups = {name: {"K": line.K / each, "factor": each} for name, each in line.factors.items()}
    values = {key: value for key, value in asdict(line).items() if key != "factors"}
    caption = "Mean lines are solid and design lines dashed. Open triangles are run-outs."
    return Findings(
        "sn_fit",
        f"S-N line of {table.path.name}",
        notes,
        values | {"design_K": line.design_K, "groups": groups},
        _headline(line),
        drawings={caption: partial(sn_figure, line, tests)},
    )


def _headline(line: SNLine) -> dict[str, str]:
    error = f" ± {line.m_error:.2f}" if line.m_error else ""
    term = "" if line.thickness_term is None else f" × 10^({line.thickness_term:.3g} / T)"
    lines = {"Mean": f"N = {line.K:.3e} S^-m{term}, m = {line.m:.3f}{error}"}
    if line.sd is not None:
        lines["Design"] = f"K = {line.design_K:.3e}: two deviations, of {line.sd:.3f} in log10 N"
    lines["Tests"] = f"{line.failures} failed, {line.run_outs} ran out"
    for index, (name, factor) in enumerate(line.factors.items()):
        share = f"the reference's life over {factor:.2f}" if index else "the reference"
        lines[f"Group {name}"] = f"K = {line.K / factor:.3e}, {share}"
    return lines
