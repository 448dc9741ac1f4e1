"""The belt file: what the sheets print, with the corrections beside it."""

import re
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

from pydantic import AfterValidator, Field, GetCoreSchemaHandler, PlainValidator, field_validator

from beltguard._text.toml import StrictModel
from beltguard.catalog._columns import (
    PULLEY_UNITS,
    RATING_COLUMNS,
    TEETH_COLUMNS,
    WIDTH_COLUMNS,
    Row,
    read_table,
)

# Format 2 adds [pulley_sheet] and [advice]. A file without them stays at 1, which every beltguard reads.
NEWEST_FORMAT = 2
STANDARD_CORD = "standard"


def _one_line(text: str) -> str:
    if re.search(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]", text):
        raise ValueError("must be one line, without control characters")
    return text


Name = Annotated[str, Field(min_length=1, max_length=120), AfterValidator(_one_line)]
Sentence = Annotated[str, Field(min_length=1, max_length=1000), AfterValidator(_one_line)]
Positive = Annotated[float, Field(gt=0, lt=1e12)]
Teeth = Annotated[int, Field(ge=1, le=1000)]
Pair = Field(min_length=2, max_length=2)
Cell = tuple[float | None, float | None, str]  # the rpm or the width of its row, and its column


@dataclass(frozen=True)
class Columns:
    """Annotates a table with the columns that it may have. Every row has the first, and those `required`."""

    names: tuple[str, ...]
    required: tuple[str, ...] = ()

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> Any:
        validator = PlainValidator(lambda table: read_table(table, self.names, self.required))
        return validator.__get_pydantic_core_schema__(source, handler)


def cell_of(row: Row, column: str) -> Cell:
    return row.get("rpm"), row.get("width_mm"), column


class Correction(StrictModel):
    """One misprinted cell, in the row that `rpm` or `width_mm` names."""

    rpm: float | None = None
    width_mm: float | None = None
    column: Name = Field(description="the column of the misprinted cell")
    printed: float = Field(description="the figure as the table has it")
    used: Positive = Field(description="the figure to use in its place")
    reason: Sentence = Field(description="why the printed figure is wrong")

    @property
    def row(self) -> str:
        return f"{self.rpm:g} rpm" if self.rpm is not None else f"{self.width_mm:g} mm"

    @property
    def cell(self) -> Cell:
        return self.rpm, self.width_mm, self.column


class PrintedSheet(StrictModel):
    """What both kinds of sheet have: tables as printed, and corrections to them."""

    SECTION: ClassVar[str]

    title: Name = "the sheet"
    ratings: list[Row]
    widths: list[Row]
    layout_notes: list[Sentence] = Field(default_factory=list)
    correction: list[Correction] = Field(default_factory=list)

    def corrected(self, table: list[Row]) -> list[Row]:
        """One of this sheet's tables, with the figures that are used in place of the misprints."""
        used = {fix.cell: fix.used for fix in self.correction}
        return [
            {column: used.get(cell_of(row, column), figure) for column, figure in row.items()}
            for row in table
        ]


class Sheet(PrintedSheet):
    """The tables of one datasheet, with ratings for one tooth."""

    SECTION = "sheet"

    ratings: Annotated[list[Row], Columns(RATING_COLUMNS)] = Field(default_factory=list)
    widths: Annotated[list[Row], Columns(WIDTH_COLUMNS)] = Field(default_factory=list)


class PulleySheet(PrintedSheet):
    """The tables of a belt that is rated for the whole pulley."""

    SECTION = "pulley_sheet"

    unit: str = Field(description=f"the unit of the ratings: {', '.join(PULLEY_UNITS)}")
    base_width_mm: Annotated[float, Field(ge=0.1, le=1000, description="the width that the ratings are for")]
    service_factor: float = Field(default=1.5, ge=1, le=100)
    working_tension_n_per_mm: Positive | None = None
    working_tension_n_per_in: Positive | None = None
    working_tension_lbf_per_in: Positive | None = None
    ratings: Annotated[list[Row], Columns(("rpm", *TEETH_COLUMNS))] = Field(
        description='a table with the columns "rpm", and "z20" for a pulley of 20 teeth'
    )
    widths: Annotated[
        list[Row], Columns(("width_mm", "width_factor", "working_tension_n"), ("width_factor",))
    ] = Field(default_factory=list)
    length_factors: Annotated[list[Row], Columns(("from_mm", "to_mm", "factor"), ("factor",))] = Field(
        default_factory=list
    )
    mesh_factors: Annotated[list[Row], Columns(("teeth_in_mesh", "factor"), ("factor",))] = Field(
        default_factory=list
    )

    @field_validator("unit")
    @classmethod
    def _known_unit(cls, unit: str) -> str:
        if unit.lower() not in PULLEY_UNITS:
            raise ValueError(f"must be one of {', '.join(PULLEY_UNITS)}")
        return unit.lower()


class AdviceSection(StrictModel):
    """What the vendor suggests, and does not demand."""

    toothed_idler_teeth: Teeth | None = None
    teeth_idler_mm: Positive | None = None
    back_idler_mm: Positive | None = None
    positioning_factors: Annotated[list[Positive], Pair] = Field(default_factory=lambda: [1.0, 1.0])
    pulleys: Annotated[list[Row], Columns(("max_rpm", "teeth"), ("teeth",))] = Field(default_factory=list)
    shorter_life: Annotated[list[Row], Columns(("teeth", "from_rpm", "to_rpm"), ("from_rpm", "to_rpm"))] = (
        Field(default_factory=list)
    )
    pretensions: Annotated[list[Row], Columns(("width_mm", "pretension_n", "pretension_lbf"))] = Field(
        default_factory=list
    )


class CordMinima(StrictModel):
    """The smallest pulleys and idlers for one cord."""

    cord: Name = STANDARD_CORD
    pulley_teeth: Teeth | None = None
    pulley_teeth_contraflexure: Teeth | None = None
    pulley_diameter_mm: Positive | None = None
    pulley_diameter_contraflexure_mm: Positive | None = None
    teeth_idler_mm: Positive | None = None
    back_idler_mm: Positive | None = None
    teeth_idler_recommended: bool = True

    @field_validator("cord")
    @classmethod
    def _in_usual_case(cls, cord: str) -> str:
        return STANDARD_CORD if cord.lower() == STANDARD_CORD else cord.upper()


class BeltFile(StrictModel):
    """A whole belt file."""

    format: int = Field(default=1, ge=1)
    id: Name | None = None
    vendor: Name = Field(description="who makes the belt")
    product: Name = Field(description="the vendor's name for the belt")
    aliases: list[Name] = Field(default_factory=list)
    pitch_mm: Annotated[float, Field(ge=0.1, le=100)] | None = None
    flat: bool = False
    endless: bool = Field(description="true for a closed loop, false for an open length")
    max_teeth_in_mesh: Annotated[int, Field(ge=1, le=100)] = 12
    max_speed_m_s: Positive | None = None
    max_linear_speed_m_s: Positive | None = None
    temperature_c: Annotated[list[float], Pair] | None = None
    details: list[Sentence] = Field(default_factory=list)
    minima: list[CordMinima] = Field(default_factory=list)
    sheet: list[Sheet] = Field(default_factory=list, max_length=20)
    pulley_sheet: PulleySheet | None = None
    advice: AdviceSection | None = None

    @property
    def sheets(self) -> list[PrintedSheet]:
        """Those of both kinds, the pulley sheet last."""
        return [*self.sheet, *filter(None, [self.pulley_sheet])]

    def with_sheets(self, sheets: list[PrintedSheet]) -> "BeltFile":
        """A copy with others in the places of `sheets`."""
        pulley_sheet = sheets[-1] if self.pulley_sheet else None
        return self.model_copy(update={"sheet": sheets[: len(self.sheet)], "pulley_sheet": pulley_sheet})

    @field_validator("minima", "sheet", mode="before")
    @classmethod
    def _one_or_many(cls, sections: Any) -> Any:
        return [sections] if isinstance(sections, dict) else sections
