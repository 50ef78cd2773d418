import pytest
from openpyxl import Workbook


@pytest.fixture
def saved(tmp_path):
    """Saves text, bytes or {sheet: rows} to a file."""

    def save(content, name="file.txt"):
        path = tmp_path / name
        if isinstance(content, dict):
            book = Workbook()
            book.remove(book.active)
            for title, rows in content.items():
                sheet = book.create_sheet(title)
                for row in rows:
                    sheet.append(row)
            book.save(path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save
