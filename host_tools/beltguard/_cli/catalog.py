"""The catalog commands."""

from collections.abc import Sequence
from dataclasses import asdict
from enum import Enum
from itertools import zip_longest
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from beltguard._cli.output import EXIT_OVER_LIMITS, JsonOption, print_json, print_table, warn
from beltguard._errors import InputError

if TYPE_CHECKING:
    from beltguard.catalog import Belt, Finding

app = typer.Typer(help="List, show, audit and import belts.", no_args_is_help=True, rich_markup_mode=None)

_BELT_HELP = "Give an id, a profile such as AT10 or GT2, an order code, or a belt file."


class DecimalMark(Enum):
    POINT = "point"
    COMMA = "comma"


@app.command("list")
def list_command(as_json: JsonOption = False) -> None:
    """List the built-in belts."""
    from beltguard.catalog import list_belts
    from beltguard.catalog._describe import overview

    if as_json:
        print_json([belt.as_dict() for belt in list_belts()])
    else:
        print_table(*overview(list_belts()))


@app.command()
def show(
    name: Annotated[str, typer.Argument(metavar="ID", help=_BELT_HELP)], as_json: JsonOption = False
) -> None:
    """Show the figures that are used for a belt."""
    from beltguard._axis.order_code import find_ordered_belt
    from beltguard.catalog import audit_belt

    belt = find_ordered_belt(name)
    if as_json:
        print_json(_belt_json(belt, audit_belt(belt), belt.path))
    else:
        _print_belt(belt)
        _print_findings(audit_belt(belt))
        print(f"File: {belt.path}")


@app.command()
def audit(
    names: Annotated[
        list[str] | None,
        typer.Argument(metavar="[BELT]...", help=f"{_BELT_HELP} Without any, all are audited."),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Look for misprints. The exit status is 1 if one is not yet handled on the safe side."""
    from beltguard._axis.order_code import find_ordered_belt
    from beltguard.catalog import audit_belt, list_belts

    belts = [find_ordered_belt(name) for name in names] if names else list_belts()
    findings = [finding for belt in belts for finding in audit_belt(belt)]
    if as_json:
        print_json([asdict(finding) for finding in findings])
    else:
        _print_findings(findings)
        still_open = sum(not finding.corrected for finding in findings)
        print(f"Belts audited: {len(belts)}. Findings: {len(findings)}. Still open: {still_open}.")
    _fail_if_open(findings)


@app.command()
def build(
    check: Annotated[
        bool, typer.Option("--check", help="Write nothing, and exit with status 1 if it is out of date.")
    ] = False,
    folder: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="DIR", help="Build here, and not in the package in use."),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Generate catalog_compiled from the built-in belt files."""
    from beltguard.catalog import build_compiled, check_compiled

    result = check_compiled(folder) if check else build_compiled(folder)
    if as_json:
        print_json(
            asdict(result) | {"folder": str(result.folder), "up_to_date": result.up_to_date or not check}
        )
    else:
        states = ("stale", "missing", "extra") if check else ("rewritten", "written", "removed")
        for state, names in zip(states, (result.stale, result.missing, result.extra), strict=True):
            print(*(f"{state}: {name}\n" for name in names), sep="", end="")
        is_stale = check and not result.up_to_date
        print(
            result.folder, "is out of date. Run `beltguard catalog build`." if is_stale else "is up to date."
        )
    if check and not result.up_to_date:
        raise typer.Exit(EXIT_OVER_LIMITS)


@app.command("import")
def import_command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The datasheet, as text, CSV or xlsx.")],
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="PATH", help="The belt file or the folder to write to."),
    ] = None,
    belt_id: Annotated[
        str | None, typer.Option("--id", metavar="ID", help="Name the belt, or pick one of several.")
    ] = None,
    pitch: Annotated[
        float | None, typer.Option(metavar="MM", help="The pitch, if the sheet has none.")
    ] = None,
    vendor: Annotated[str | None, typer.Option(metavar="NAME", help="Who makes the belt.")] = None,
    endless: Annotated[
        bool | None, typer.Option("--endless/--open", help="Say whether it is a loop or an open length.")
    ] = None,
    decimal: Annotated[
        DecimalMark | None, typer.Option(help="The decimal mark, where 1.000 or 1,000 is ambiguous.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace belt files that differ.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Turn a vendor's datasheet into belt files, with its misprints corrected.

    If the sheet cannot be read, -o gets you a belt file to fill in.
    """
    from beltguard.catalog import UnreadSheetError, import_sheet

    mark: Literal["point", "comma"] | None = decimal.value if decimal else None
    try:
        sheet = import_sheet(
            file, belt_id=belt_id, pitch_mm=pitch, vendor=vendor, endless=endless, decimal=mark
        )
    except UnreadSheetError as error:
        offer = f"is in {error.save_draft(output)}" if output else "is written if you give -o"
        raise InputError(f"{error}\nA belt file to fill in, with what could be read, {offer}.") from None
    paths = sheet.save(output, overwrite=force) if output else []
    findings = [finding for imported in sheet.belts for finding in imported.findings]
    if as_json:
        files = zip_longest(sheet.belts, paths)
        belts = [_belt_json(one.belt, one.findings, path) for one, path in files]
        print_json({"belts": belts, "warnings": sheet.warnings})
    else:
        _print_imported([imported.belt for imported in sheet.belts], findings, paths)
    warn(*sheet.warnings)
    _fail_if_open(findings)


@app.command()
def pulley(
    teeth: Annotated[
        list[int] | None, typer.Argument(metavar="[TEETH]...", help="Without any, all are shown.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Show the dimensions of T2.5 pulleys."""
    from beltguard.catalog import t2_5_pulley, t2_5_pulleys
    from beltguard.catalog._describe import pulleys_table

    pulleys = [t2_5_pulley(count) for count in teeth] if teeth else t2_5_pulleys()
    if as_json:
        print_json([asdict(one) for one in pulleys])
    else:
        print_table(*pulleys_table(pulleys))


def _belt_json(belt: "Belt", findings: "Sequence[Finding]", path: Path | None) -> dict[str, Any]:
    return belt.as_dict() | {"findings": [asdict(one) for one in findings], "file": path and str(path)}


def _print_belt(belt: "Belt") -> None:
    from beltguard.catalog._describe import details

    for table in details(belt):
        print_table(*table)
        print()
    if belt.not_rated():
        print(*belt.not_rated(), sep="\n", end="\n\n")


def _print_findings(findings: "Sequence[Finding]") -> None:
    from beltguard.catalog._describe import findings_table

    if findings:
        print_table(*findings_table(findings))
        print()


def _print_imported(belts: "list[Belt]", findings: "Sequence[Finding]", paths: list[Path]) -> None:
    from beltguard.catalog._describe import overview

    if len(belts) == 1:
        _print_belt(belts[0])
    else:
        print_table(*overview(belts))
        print()
    _print_findings(findings)
    print(f"Audit findings: {len(findings)}.", end=" ")
    if paths:
        target = paths[0] if len(paths) == 1 else f"{len(paths)} belt files in {paths[0].parent}"
        print(f"Wrote {target}. Compare the figures with the sheet.")
    else:
        print("Nothing was written: give -o for that.")


def _fail_if_open(findings: "Sequence[Finding]") -> None:
    if not all(finding.corrected for finding in findings):
        raise typer.Exit(EXIT_OVER_LIMITS)
