"""Programs outside Python that tests use. One that is missing skips the test, which CI counts as failed."""

import json
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from tests.support import ROOT


def need_libreoffice():
    return shutil.which("soffice") or pytest.skip("LibreOffice is not installed")


def convert(path, extension, out_dir):
    """Open a workbook in LibreOffice and save it in another format."""
    with tempfile.TemporaryDirectory() as profile:
        command = [need_libreoffice(), f"-env:UserInstallation={Path(profile).as_uri()}", "--headless"]
        command += ["--convert-to", extension, "--outdir", out_dir, path]
        subprocess.run(command, check=True, capture_output=True, timeout=300)
    converted = Path(out_dir) / f"{Path(path).stem}.{extension}"
    assert converted.exists(), f"LibreOffice could not open {path}"
    return converted


def ooxml_errors(path):
    """What Microsoft's Open XML SDK finds wrong with a workbook."""
    validator = shutil.which("ooxml-validator", path=ROOT / ".ci/node_modules/.bin")
    if not validator:
        pytest.skip("the OOXML validator is not installed: npm install --prefix .ci")
    report = json.loads(subprocess.run([validator, path], capture_output=True, timeout=300).stdout)
    errors = [json.dumps(error, sort_keys=True) for error in report["errors"]]
    assert report["ok"] == (not errors), report
    return errors


def shared_workbooks():
    """Real workbooks from other projects, kept beside the checkout and never in it."""
    return sorted((ROOT.parent / "shared/workbooks").glob("*.xls[xm]"))
