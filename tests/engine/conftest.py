import json

import pytest

from powerdiv import read_table
from powerdiv.cli import main


@pytest.fixture
def read(tmp_path):
    """The table in a file that holds this text or these bytes."""

    def read(content, **options):
        path = tmp_path / "table.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, **options)

    return read


@pytest.fixture
def run(tmp_path, capsys):
    """A command's output, or its one line of refusal. The word FILE stands for a CSV file of `table`."""

    def run(command, table=None):
        path = tmp_path / "table.csv"
        if table:
            rows = (",".join(map(str, row)) + "\n" for row in table)
            path.write_text(table if isinstance(table, str) else "".join(rows))
        code = main([str(path) if word == "FILE" else word for word in command.split()])
        output, errors = capsys.readouterr()
        if code:
            assert (code, output, errors.count("\n")) == (2, "", 1)
            return errors
        return json.loads(output, parse_constant=pytest.fail) if "--json" in command else output

    return run
