"""The belt file: what the sheets print, with the corrections beside it."""

import re
from typing import Annotated, Any

from pydantic import AfterValidator, Field, PlainValidator, field_validator

from beltguard._text.toml import StrictModel
from beltguard.catalog._columns import RATING_COLUMNS, WIDTH_COLUMNS, Row, read_table

FORMAT = 1
STANDARD_CORD = "standard"


def _one_line(text: str) -> str:
    if re.search(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]", text):
        raise ValueError("must be one line, without control characters")
    return text


Name = Annotated[str, Field(min_length=1, max_length=120), AfterValidator(_one_line)]
Sentence = Annotated[str, Field(min_length=1, max_length=1000), AfterValidator(_one_line)]
Positive = Annotated[float, Field(gt=0, lt=1e12)]
Teeth = Annotated[int, Field(ge=1, le=1000)]
RatingsTable = Annotated[list[Row], PlainValidator(lambda table: read_table(table, RATING_COLUMNS))]
WidthsTable = Annotated[list[Row], PlainValidator(lambda table: read_table(table, WIDTH_COLUMNS))]
Cell = tuple[float | None, float | None, str]  # the rpm or the width of its row, and its column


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


class Sheet(StrictModel):
    """The tables of one datasheet."""

    title: Name = "the sheet"
    ratings: RatingsTable = Field(default_factory=list)
    widths: WidthsTable = Field(default_factory=list)
    layout_notes: list[Sentence] = Field(default_factory=list)
    correction: list[Correction] = Field(default_factory=list)

    def corrected(self, table: list[Row]) -> list[Row]:
        """One of this sheet's tables, with the figures that are used in place of the misprints."""
        used = {fix.cell: fix.used for fix in self.correction}
        return [
            {column: used.get(cell_of(row, column), figure) for column, figure in row.items()}
            for row in table
        ]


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

    format: int = Field(default=FORMAT, ge=1)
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
    temperature_c: Annotated[list[float], Field(min_length=2, max_length=2)] | None = None
    details: list[Sentence] = Field(default_factory=list)
    minima: list[CordMinima] = Field(default_factory=list)
    sheet: list[Sheet] = Field(max_length=20, description="a [[sheet]] section with ratings and widths")

    @field_validator("minima", "sheet", mode="before")
    @classmethod
    def _one_or_many(cls, sections: Any) -> Any:
        return [sections] if isinstance(sections, dict) else sections
