"""Printing."""

import sys

import click


def say(text: str, err: bool = False) -> None:
    """Print text that may come from a user's file: without control codes, in whatever the terminal can show."""
    encoding = (sys.stderr if err else sys.stdout).encoding or "utf-8"
    plain = "".join(char if char.isprintable() or char == "\n" else " " for char in text)
    click.echo(plain.encode(encoding, "replace").decode(encoding), err=err)
