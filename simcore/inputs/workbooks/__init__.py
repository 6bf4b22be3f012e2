"""Workbooks of Excel and LibreOffice. Each sheet becomes CSV, and is then read like a file."""
