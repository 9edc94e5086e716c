"""Each file here says that the laboratory B found 1.25 Pa with u = 0.2 Pa at 10 kPa."""

import pytest

from tests.reading.kit import HEADER, patched, workbook, zipped

RIGHT = [("B", 10, pytest.approx(1.25), pytest.approx(0.2))]
CSV = "lab,pressure,value,u\nB,10,1.25,0.2\n"
BOOK = workbook([HEADER, ["B", 10, 1.25, 0.2]])
BUDGET = "Source,Distribution,Estimate,u (Pa)\nresolution,rectangular,0.01,0.003\nk,normal,1,0.1\n"

TEXTS = {
    "English": "Participant,Nominal pressure,Result,Uncertainty (k=2)\nB,10,1.25,0.40",
    "symbols": "NMI,pressure,Measured value x,Standard uncertainty u(x)\nB,10,1.25,.2",
    "French": "Laboratoire;Pression (kPa);Résultat;Incertitude élargie (k=2)\nB;10;1,25;0,40",
    "French, with k": "Labo;Pression;Valeur;Incertitude;Facteur d’élargissement\nB;10;1,25;0,4;2",
    "German": "Labor;Druck in kPa;Messwert in Pa;Standardmessunsicherheit in mPa\nB;10;1,25;200",
    "Spanish": "Laboratorio;Presión;Valor medido;Incertidumbre expandida;k\nB;10;1,25;0,5;2,5",
    "sigmas": "Lab No.,pressure,Measurement value,Uncertainty (2σ)\nB,10,1.25,0.4",
    "no accents": "LABORATORIO;PRESION;RESULTADO;INCERTIDUMBRE TIPICA\nB;10;1,25;0,2",
    "full-width brackets": "lab,pressure（kPa）,value （Pa）,u［mPa］\nB,10,1.25,200",
    "concise": "lab,pressure,value\nB,10,1.25(20)",
    "concise, with a comma": "lab;pressure;value\nB;10;1,25(20)",
    "concise, in full": "lab,pressure,value\nB,10,1.25(0.20)",
    "concise, with a unit": "lab,pressure,value\nB,10,0.001 25(20) kPa",
    "concise, with a power": "lab,pressure,value (kPa)\nB,10,1.25(20)e-3",
    "concise, times ten": "lab,pressure,value (kPa)\nB,10,1.25(20) × 10^-3",
    "plus-minus": "lab,pressure,value ± U (k=2)\nB,10,1.25 ± 0.40",
    "plus-minus u": "lab,pressure,(value ± u) / mPa\nB,10,1250 +/- 200",
    "plus-minus, column k": "lab,pressure,value,k\nB,10,(12.5 ± 4.0)e-1 Pa,2",
    "plus-minus, own k": "lab,pressure,value\nB,10,1.25 ± 0.60 Pa (k=3)",
    "sign in a column": "lab,pressure,value,,U (k=2)\nB,10,1.25,±,0.4",
    "k in a title": "Expanded uncertainties with k = 2\nlab,pressure,value,U\nB,10,1.25,0.4",
    "unit in a title": "Values in mPa\nlab,pressure (kPa),value,u\nB,10,1250,200",
    "unit in a footer": "lab,pressure (kPa),value,u\nB,10,1250,200\n\nAll results are in mPa.",
    "unit in a caption": "Einheit:;mPa\nlab;pressure (kPa);value;u\nB;10;1250;200",
    "spellings": "lab,pressure (KPa),value (mBar a),u (N/m2)\nB,10,0.0125,0.2",
    "budget": f"{CSV}\n{BUDGET}",
    "titled budget": f"{CSV}Uncertainty budget\n{BUDGET}",
    "German budget": f"{CSV}\nMessunsicherheitsbudget\nGröße,Wert,Beitrag\nAuflösung,0.01,0.003",
    "key repeated": "lab,pressure,value,u,pressure\nB,10,1.25,0.2,10",
    "row not measured": f"{CSV}B,20,#DIV/0!,#DIV/0!",
    "German row not measured": "lab;pressure;Mittelwert;u\nB;10;1,25;0,2\nB;20;#DIV/0!;",
    "mean of cycles": "lab,pressure,cycle,value,u\nB,10,1,1.25,0.2\nB,10,Mittelwert,1.25,0.2",
    "s.d. of runs": "lab,pressure,run,value,u\nB,10,1,1.25,0.2\nB,10,Std. dev.,0.01,0.2",
    "padded commas": "lab, pressure (K Pa), value, u\nB, 10, 1.25, 0.2",
    "padded bars": "lab | pressure | value | u\nB | 10 | 1.25 | 0.2",
    "aligned": "Results of B\nlab  pressure (kPa)  value   u\nB    10              1.25    0.2",
    "single spaces": "lab pressure (kPa) value / Pa u\nB 10 1,25 0,2",
}
FILES = {
    "macros": {"B.xlsm": BOOK},
    "tabs": {"B.txt": CSV.replace(",", "\t").encode("utf-16")},
    "zip": {"B.zip": zipped({"sent/B.xlsx": BOOK, "B.pdf": "%PDF", "__MACOSX/._B.xlsx": "\0"})},
    "zip of text": {"B.ZIP": zipped({"../../B.csv": CSV, "mail.txt": "Dear pilot, see B.csv."})},
    "a note beside it": {"B.csv": CSV, "notes.txt": "Sent on 3 May.\nAsk about the 2 sensors."},
    "side files": {"B.csv": CSV, "B.csv:Zone.Identifier": "[ZoneTransfer]", "desktop.ini": "x"},
    "time of day": {
        "B.xlsx": patched(
            workbook([[*HEADER, "note"], ["B", 10, 1.25, 0.2, 7]]),
            't="n"><v>7</v>',
            't="d"><v>09:30:00</v>',
        )
    },
    "escaped line break": {
        "B.xlsx": workbook([["lab", "pressure", "value_x000d_ (Pa)", "u"], ["B", 10, 1.25, 0.2]])
    },
}
FORMATS = {
    "currency": (200, "0 [$mPa]"),
    "currency with a locale": (200, "0.0\\ [$mPa-407]"),
    "unit in front": (200, '"mPa "0'),
    "conditional, below": (0.2, '[>=1000]0.000," kPa";0.0" Pa"'),
    "conditional, above": (200, '[<1]0.0" kPa";[>=100]0" mPa";0" Pa"'),
    "scaled": (200_000, '0," mPa"'),
    "scaled twice": (200_000, '0.0,," Pa"'),
    "digit groups": (200, '#" "##0.000" "000" mPa"'),
    "accounting": (0.2, '_(* #,##0.00_);_(* \\(#,##0.00\\);_(* "-"??_);_(@_)'),
    "plus-minus": (0.2, '"±"0.00'),
    "text": ("200", '@" mPa"'),
    "colour": (0.2, "[Blue]0.00;[Red]-0.00"),
}


@pytest.mark.parametrize("name", TEXTS)
def test_tables_as_people_write_them(read, name):
    assert read(TEXTS[name]).rows() == RIGHT


@pytest.mark.parametrize("name", FILES)
def test_files_as_they_arrive(read, study, name):
    assert read(FILES[name]).rows() == RIGHT
    assert {path.name for path in study.project.rglob("*.*")} == set(FILES[name])


@pytest.mark.parametrize("name", FORMATS)
def test_a_number_is_what_its_format_shows(read, name):
    assert read(workbook([HEADER, ["B", 10, 1.25, FORMATS[name]]])).rows() == RIGHT


@pytest.mark.parametrize(
    "date",
    ["5 mars 2024", "5. März 2024", "5 de marzo de 2024", "Tuesday, March 5th, 2024", "05-Mrz-24"],
)
def test_months_in_four_languages(read, date):
    assert read(f'{HEADER[0]},pressure,value,u,Datum\nB,1,1,1,"{date}"').rows("date") == [
        ("2024-03-05",)
    ]


def test_each_block_has_the_unit_of_its_title(read):
    head = "lab,pressure (kPa),value,u"
    text = f"Results in Pa\n{head}\nB,10,1.25,0.2\n\nResults in kPa\n{head}\nB,100,0.0024,0.0003"
    assert read(text).rows() == [("B", 10, 1.25, 0.2), ("B", 100, 2.4, 0.3)]


def test_a_second_table_may_order_its_columns_otherwise(read):
    found = read(f"{CSV}\nlab,pressure,u (mPa),value\nB,20,300,2.4")
    assert found.rows() == [("B", 10, 1.25, 0.2), ("B", 20, 2.4, 0.3)]


def test_a_sheet_for_each_analyte_in_its_own_unit(read):
    sheets = {
        "Lead": [["lab", "value (µg/kg)", "U_rel (%)", "k"], ["B", 12100, 2, 2]],
        "Cadmium": [["lab", "value", "u"], ["B", 45, 0.8]],
    }
    measurand = {"name": "mass fraction", "unit": {"lead": "mg/kg", "cadmium": "µg/kg"}}
    found = read(workbook(**sheets), points={"analyte": ""}, measurand=measurand)
    assert found.rows("analyte", "value", "u") == [
        ("lead", 12.1, pytest.approx(0.121)),
        ("cadmium", 45, 0.8),
    ]
