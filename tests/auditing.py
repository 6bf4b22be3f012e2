"""Runs the audit that shares no code with Railcast."""

import subprocess
import sys


def audit(shared, out, *options):
    command = [sys.executable, shared / "tools" / "audit_run.py", out, *options]
    result = subprocess.run(command, capture_output=True, text=True)
    return (result.stdout + result.stderr).strip()
