import subprocess
import sys

import pytest

from cocolib.publish.catalogue import notebooks


@pytest.mark.slow
def test_the_pdf_has_every_chapter_and_figure(program, tmp_path, figure_count):
    program("xelatex")
    command = [sys.executable, "-m", "cocolib", "build", "--pdf", "--no-execute", "--out", tmp_path]
    subprocess.run(command, check=True)
    pdf = tmp_path / "cocolib.pdf"
    text = subprocess.check_output([program("pdftotext"), pdf, "-"], text=True)
    images = subprocess.check_output([program("pdfimages"), "-list", pdf], text=True)
    assert all(notebook.title in " ".join(text.split()) for notebook in notebooks())
    assert [line.split()[2:3] for line in images.splitlines()].count(["image"]) == figure_count
    assert "IPython." not in text
    assert "<div" not in text
