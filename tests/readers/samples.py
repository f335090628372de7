"""Small files with made-up figures, in the layouts of the agencies."""

from functools import cache

import openpyxl

from sstf.readers.files import Opened, read_grids

PLAIN = """year,fertility,immigrants,real wage
2019,1.71,1031765,1.25
2020,1.64,707362,-0.4
2021,1.66,740002,3
2022,1.655,1018349,-2.125
"""
PLAIN_COLUMNS = {
    "year": [2019, 2020, 2021, 2022],
    "fertility": [1.71, 1.64, 1.66, 1.655],
    "immigrants": [1031765, 707362, 740002, 1018349],
    "real_wage": [1.25, -0.4, 3, -2.125],
}

POPULATION = """Year,Age,Total,M Tot,M Sin,M Mar,M Wid,M Div,F Tot,F Sin,F Mar,F Wid,F Div
2030,98,36000,10000,1000,2000,3000,4000,26000,5000,6000,7000,8000
2030,99,3636,1010,101,202,303,404,2626,505,606,707,808
2030,100,360,100,10,20,30,40,260,50,60,70,80
2031,98,36008,10004,1001,2001,3001,4001,26004,5001,6001,7001,8001
2031,99,3600,1000,100,200,300,400,2600,500,600,700,800
2031,100,396,110,11,22,33,44,286,55,66,77,88
"""

DEATH_PROBABILITIES = """Year,0,1,2,3
2030,0.005,0.0004,0.0003,0.0002
2031,0.004,0.00039,0.00029,0.00019
2032,0.003,0.00038,0.00028,0.00018
"""

LIFE_TABLE = """Life table functions at 2.3 percent interest
based on the 2031 Trustees Report.
Females
,,,,,o
Year,x,q(x),l(x),L(x),e(x)
2020,0,0.005,100000,99600,80.25
2020,1,0.0004,99500,99480,79.5
2021,0,0.004,100000,99700,80.5
2021,1,0.0003,99600,99590,79.75
"""

CBO_FERTILITY = """year,age,place_of_birth,births_per_1000_females
2030,29,all,90.5
2030,29,foreign-born,110.25
2030,30,all,95.5
2030,30,foreign-born,115.75
"""

CBO_MIGRATION = """year,age,sex,immigration_status,migration_flow,number_of_people
2030,-1,female,LPR+,immigration,250.0
2030,-1,male,INA Nonimmigrant,emigration,10.0
2030,0,female,LPR+,immigration,1500.0
2030,0,male,OFN,emigration,2400.0
"""

HMD_RATES = """Utopia, Death rates (period 1x1), \tLast modified: 03 Jun 2031;  v6 (2017)

  Year          Age             Female            Male           Total
  2020         109              0.750000        0.800000        0.760000
  2020         110+             1.250000               .        1.250000
  2021         109              0.700000        0.900000        0.720000
  2021         110+             2.000000        6.000000        2.400000
"""

HMD_POPULATION = """Utopia, Population size (1-year)\tLast modified: 03 Jun 2031

  Year          Age             Female            Male           Total
  2020           0              1000.50         1100.25         2100.75
  2021-          0              1010.00         1110.00         2120.00
  2021+          0              2010.00         2110.00         4120.00
"""

HMD_LIFE_TABLE = """Utopia, Life tables (period 1x1), Males\tLast modified: 03 Jun 2031

  Year          Age         mx       qx    ax      lx      dx      Lx       Tx     ex
  2020         109      0.66667  0.50000  0.50      10       5       8       14   1.40
  2020         110+     0.80000  1.00000  1.25       5       5       6        6   1.25
"""

HFD = """Utopia, Period fertility rates by calendar year and age (Lexis squares)
Last modified: 14/11/2031
Year    Age        ASFR
2020     12-    0.00025
2020     13     0.06250
2020     14+    0.12500
"""

# By a usual file name: the kind and the content.
AGENCY_FILES = {
    "SSPopJul_Alt2_TR2031.csv": ("ssa_population", POPULATION),
    "DeathProbsE_M_Alt2_TR2031.csv": ("ssa_death_probabilities", DEATH_PROBABILITIES),
    "PerLifeTables_F_Hist_TR2031.csv": ("ssa_life_table", LIFE_TABLE),
    "fertilityRates.csv": ("cbo_fertility", CBO_FERTILITY),
    "grossMigration.csv": ("cbo_migration", CBO_MIGRATION),
    "Mx_1x1.txt": ("hmd_death_rate", HMD_RATES),
    "Population.txt": ("hmd_population", HMD_POPULATION),
    "mltper_1x1.txt": ("hmd_life_table", HMD_LIFE_TABLE),
    "asfrRR.txt": ("hfd_fertility", HFD),
}


def workers_rows(year=2031):
    """The Trustees' table of workers and beneficiaries, with a projection of two years."""
    return [
        [f"Covered Workers and Beneficiaries \u2014 {year} OASDI Trustees Report"],
        [f"Table IX.Z9.\u2014Calendar Years {year - 2}-{year + 1}"],
        [],
        [None, "Covered", "Beneficiaries", None, None, "Covered workers", "Beneficiaries"],
        ["Calendar year", "workersa", "OASI", "DI", "OASDI", "per beneficiary", "per 100"],
        ["Historical data:"],
        [year - 2, 150000, 50000, "\u2014", 50000, 3, 33],
        [f"{year - 1}a", "a151,000", 51000, "b", 51000, 2.9, 34],
        ["Intermediate:"],
        [year, 152000, 52000, 8000, 60000, 2.5, 39],
        [year + 1, 153000, 53000, 8100, 61100, 2.4, 40],
        ["Low-cost:"],
        [year, 162000, 51000, 7000, 58000, 2.8, 36],
        [year + 1, 163000, 52000, 7100, 59100, 2.7, 37],
        [],
        ["a Estimated."],
        ["b Between -0.5 and 0.5 thousand."],
    ]


def fund_ratio_rows(year=2031):
    """A Trustees' table whose alternatives stand side by side."""
    funds = ["OASI", "DI", "OASDI"]
    return [
        [f"Trust Fund Ratios \u2014 {year} OASDI Trustees Report"],
        [None, "Historical Data"],
        ["Calendar year", *funds],
        [year - 1, 50, 200, 70],
        [None, None, "Intermediate", None, None, "Low-cost", None, None, "High-cost"],
        ["Calendar year", *funds * 3],
        [year, 20, 210, 40, 21, 211, 41, 19, 209, 39],
        [year + 1, "b", 220, 10, 2, 222, 12, "b", 218, "b"],
        ["Reserves"],
        ["depleted in", year, "c", year + 1, year + 1, "c", year + 1, year, "c", year],
        ["b Reserves would be depleted by this year."],
    ]


@cache
def published_workbook(data_dir):
    """Unpacked once for all the tests that read it."""
    path = data_dir / "trustees" / "SingleYearTRTables_TR2026.xlsx"
    return Opened(path, read_grids(path))


def web_page(*tables):
    """Tables as a page, with the first row as its title and with no optional end tags."""
    page = f"<!DOCTYPE html>\n<html><head><title>{tables[0][0][0]}</title></head><body>\n"
    for rows in tables:
        lines = ("<tr>" + "".join(f"<td>{cell or '&nbsp;'}" for cell in row) for row in rows)
        page += "<table>\n" + "\n".join(lines) + "\n</table>\n"
    return page + "</body></html>\n"


def save_workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path
