"""Reports in a narrow terminal."""

from pathlib import Path

import pytest

import procedures
import station
from procedures.report import BudgetView
from procedures.text import render
from station import terminal


@pytest.mark.parametrize("kind", ["weights", "balance"])
def test_a_result_fits_80_columns_with_every_figure_of_its_budgets_whole(kind, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(terminal, "_FILE_WIDTH", 80)
    job = Path(procedures.__file__).parent / kind / "examples" / "job.toml"
    result = station.run(job, simulate=True, record=tmp_path / "run.jsonl")
    blocks = [block for section in result.report.sections for block in section.blocks]
    rows = [row for block in blocks if isinstance(block, BudgetView) for row in block.table.rows]
    assert rows
    for language in ("en", "de"):
        terminal.print_result(result, language)
        printed = capsys.readouterr().out
        assert max(map(len, printed.splitlines())) <= 80
        assert all(render(cell, language) in printed for row in rows for cell in row[1:] if cell is not None)
