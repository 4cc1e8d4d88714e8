"""A file's report, with as much as was asked for."""

from __future__ import annotations

from dataclasses import dataclass, replace

from temperino.engine.core.checked_file import CheckedFile
from temperino.engine.report import Report, report_of
from temperino.engine.workspace import Workspace


@dataclass(frozen=True)
class Reporting:
    fixes: bool = False
    matita: bool = False  # whether to say what Matita would refuse

    def report(self, workspace: Workspace, checked: CheckedFile) -> Report:
        report = report_of(checked, self.matita)
        if not self.fixes:
            return replace(report, diagnostics=[replace(found, fixes=()) for found in report.diagnostics])
        if not checked.errors and not any(found.fixes for found in report.diagnostics):
            return report
        from temperino.engine.repairs.diagnosis import Diagnosis  # a correct file does not even load it

        diagnosis = Diagnosis(workspace, checked)
        diagnosis.complete()
        tried = [diagnosis.with_tried_fixes(found) for found in report.diagnostics]
        return replace(
            report, diagnostics=[diagnosis.with_safety(each) for each in diagnosis.improved(tried)]
        )
