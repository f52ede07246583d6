"""Blocks as spreadsheets and programs give them, with | for a tab and " / " for a new line."""

SUPPER = [[43, 11, 3, 18]]
TWO = [[10, 90, 20, 380], [30, 120, 25, 225]]
THREE = [*TWO, [80, 120, 30, 120]]
DOCTORS = [[41, 28010, 15, 19017]]
PAIRS = [[9, 37, 16, 82]]

_ONE_TABLE = [
    "43|11 / 3|18",
    "43|11|3|18",
    "43|11|54 / 3|18|21 / 46|29|75",
    "54|43|11 / 21|3|18",
    "43|11|54|80 / 3|18|21|14",
    "43|54|79.6 / 3|21|14.3",
    "43|80|11|20 / 3|14|18|86",
    "43|93.5|11|37.9 / 3|6.5|18|62.1",
    "43|79.6%|11|20.4% / 3|14.3%|18|85.7%",
    "1|43|11|54 / 0|3|18|21",
    "0|3|18|21 / 1|43|11|54",
    "Ate|43|11|54|0,796 / Did not eat|3|18|21|0,143",
    "Ill|Well / 43|11 / 3|18",
    "Well|Ill / Ate|11|43 / Didn't eat|18|3",
    "Ate|Ill|Well|Total / 1|43|11|54 / 0|3|18|21",
    "Ate|Ill|Well / 0|3|18 / 1|43|11",
    "Ate|Ill|Well / 1|43|11 / 2|3|18",
    "Ate|Ill|Total / 1|43|54 / 0|3|21",
    "Ate|Died|Survived / 1|43|11 / 0|3|18",
    "Ate|Ill|Well|Total / 1|43|11|54 / 0|3|18|21 / Total|46|29|75",
    "|0|1 / 0|18|3 / 1|11|43",
    "Ate|0|1 / 0|18|3 / 1|11|43",
    "Ate|0|1|All / 0|18|3|21 / 1|11|43|54 / All|29|46|75",
    "Ate|0|1 / No|18|3 / Yes|11|43",
    "ill|FALSE|TRUE|All / ate||| / FALSE|18|3|21 / TRUE|11|43|54 / All|29|46|75",
    "|Total|Ill|Well / Total|75|46|29 / Ate|54|43|11 / Did not eat|21|3|18",
    "|Ill|Well|Total|Attack rate (%) / Ate|43|11|54|80 / Did not eat|3|18|21|14",
    "|Ill|Total|AR|RR (95% CI) / Ate|43|54|80|5.6 (1.9-16) / Did not eat|3|21|14|Ref",
    "|Ill|Well|Notes / Ate|43|11|vanilla / Did not eat|3|18|",
    "|n|N / Ate|43|54 / Did not eat|3|21",
    "|Well|Total / Ate|11|54 / Did not eat|18|21",
    "|Y|N / Y|43|11 / N|3|18",
    "|Ill|Well / Exposed|43|11 / Total|46|29",
    "|Ill, n (%)|Well, n (%) / Ate|43 (79.6)|11 (20.4) / Did not eat|3 (14%)|18 (86%)",
    "|Ill||Well| / |n|%|n|% / Ate|43|80|11|20 / Did not eat|3|14|18|86",
    "|Ill||Total| / |No.|%|No.|% / Ate|43|80|54|100 / Did not eat|3|14|21|100",
    "|Malades|Sains|Effectif|Taux / A|43|11|54|79,6 / B|3|18|21|14,3 / Somme|46|29|75|61,3",
    "|Exposed|Unexposed / Cases|43|3 / Non-cases|11|18",
    "|Placebo|Drug / Died|3|43 / Total|21|54",
    "|Ate|Did not eat / Diarrhoea|43|3 / No diarrhoea|11|18",
    "|D-|D+ / E-|18|3 / E+|11|43",
    "|Died|Survived / Unvaccinated|3|18 / Vaccinated|43|11",
    "|Died|Survived / Control|3|18 / Treatment|43|11",
    "|Ill|Well / High risk|43|11 / Low risk|3|18",
    "|Ill|Well / HbA1c > 7%|43|11 / HbA1c ≤ 7%|3|18",
    "|Ill|Well / 65+|43|11 / <65|3|18",
    "|Ill|Well / M|43|11 / F|3|18",
    "Row Labels|Sum of Cases|Sum of Total / Exposed|43|54 / Unexposed|3|21 / Grand Total|46|75",
    "|Cases|Households|SAR (%) / A|43|54|79.6 / B|3|21|14.3",
    "|Cases|Deaths|CFR (%) / Male|54|43|79.6 / Female|21|3|14.3",
    "43|54|79.6% / 3|21|14.3%",
    "|Enfermos|Expuestos|Tasa / Comió|43|54|79,6 / No comió|3|21|14,3",
    "|Tested|Positive / Exposed|54|43 / Unexposed|21|3",
    "|Cases|Total population / Exposed|43|54 / Unexposed|3|21",
    "|n/N (%) / Ate|43/54 (79.6) / Did not eat|3/21 (14.3)",
    "|Ill, % (n)|Well, % (n) / Ate|80 (43)|20 (11) / Did not eat|14 (3)|86 (18)",
    "|Ill||Well| / Ate|43|80|11|20 / Did not eat|3|14|18|86",
    "|Cases (n=46)|Controls (n=29) / Ice cream|43 (93.5)|11 (37.9)",
    "Study|Events|Total|Events|Total / One|43|54|3|21",
    "||ill||Total / ||.00|1.00| / ate|.00|18|3|21 / |1.00|11|43|54 / Total||29|46|75",
    "Row Labels|Count of id / No|21 / No|18 / Yes|3 / Yes|54 / No|11 / Yes|43 / Grand Total|75",
    "|Alive|Dead / Non-smoker|18|3 / Smoker|11|43",
    "|Ill|Well / Total gastrectomy|43*|11 / Partial gastrectomy|3|18",
    "|Ill|Well / Children|43|11 / Adults|3|18",
    "|Ill|Well / Above median|43|11 / Below median|3|18",
    "|Ill|Well / Heart rate high|43|11 / Heart rate low|3|18",
    "43|11|3.91 / 3|18|0.17",
    "|Ill|Well|Lower|Upper / Ate|43|11|0.67|0.88 / Did not eat|3|18|0.05|0.35 / Crude OR|23.5|||",
    "|Disease (-)|Disease (+) / Exposure (-)|18|3 / Exposure (+)|11|43",
    "|Died|Survived / ALL|43|11 / AML|3|18",
    "a|43 / b|11 / c|3 / d|18",
    "|Yes|No / Met a case|43|11 / Met no case|3|18",
    "|Drug resistant|Drug sensitive / Men|43|11 / Women|3|18",
    "Table 2. Illness|| / |Ill|Well / Ate|43|11 / Did not eat|3|18 / Source: the report||",
    "|Ill|Well / Ice cream|| / Yes|43|11 / No|3|18 / Odds ratio|23.5|",
    "Year|2020|| / ||| / Count of id|Column Labels|| / Row Labels|No|Yes|Grand Total"
    " / No|18|3|21 / Yes|11|43|54 / Grand Total|29|46|75",
    "Count of id|Column Labels||| / Row Labels|0|1|(blank)|Grand Total / 0|18|3||21"
    " / 1|11|43||54 / (blank)|||| / Grand Total|29|46||75",
    "Anzahl von id|Spaltenbeschriftungen|| / Zeilenbeschriftungen|ja|nein|Gesamtergebnis"
    " / ja|43|11|54 / nein|3|18|21 / Gesamtergebnis|46|29|75",
    "||ill||Total / ||0|1| / ate|0|18|3|21 / |1|11|43|54 / Total||29|46|75",
    "|||ill||Total / |||No|Yes| / ate|No|Count|18|3|21 / ||% within ate|85.7%|14.3%|100.0%"
    " / |Yes|Count|11|43|54 / ||% within ate|20.4%|79.6%|100.0% / Total||Count|29|46|75"
    " / ||% within ate|38.7%|61.3%|100.0%",
    "ate|No|Yes|Total / No|18|3|21 / |85.71|14.29|100.00 / Yes|11|43|54 / |20.37|79.63|100.00",
    "Ate|Ill|n / Yes|Yes|43 / No|Yes|3 / Yes|No|11 / No|No|18",
    "ate|ill|Freq / 0|0|18 / 1|0|11 / 0|1|3 / 1|1|43",
    "ill|ate|n / 1|1|43 / 1|0|3 / 0|1|11 / 0|0|18",
    '|"Ill\nin 3 days"|"Not ill" / Ate|43|11 / Did not eat|3|18',
]
_AS_TEXT = [
    "43 11\n3 18",
    "43,11\n3,18\n",
    ',Ill,Well\r\n"Ate, some",43,11\r\nDid not eat,3,18',
    ";Ill;Well\nAte;43;11\nDid not eat;3;18",
    "     ill\nate   no yes\n  no  18   3\n  yes 11  43",
    "   \n     0  1\n  0 18  3\n  1 11 43",
    "Ill Not ill\nAte 43 11\nDid not eat 3 18",
    "| | Ill | Well |\n|---|---:|---:|\n| Ate | 43 | 11 |\n| Did not eat | 3 | 18 |",
    "           |          ill\n       ate |         0          1 |     Total\n"
    "-----------+----------------------+----------\n"
    "         0 |        18          3 |        21\n         1 |        11         43 |        54\n"
    "-----------+----------------------+----------\n"
    "     Total |        29         46 |        75",
]
_TWO_STRATA = [
    "10|90 / 20|380 / 30|120 / 25|225",
    "10|90|100 / 20|380|400 / 30|470|500 / 30|120|150 / 25|225|250 / 55|345|400",
    "10|90 / 20|380 / 30|470 / 30|120 / 25|225 / 55|345 / 85|815",
    "10|90 / 20|380 / 30|120 / 25|225 / 85|815",
    "10|90 / 20|380 / 30|120 / 25|225 / 40|210 / 45|605",
    "Men|10|90|20|380 / Women|30|120|25|225",
    "Trial|Drug events|Drug total|Placebo events|Placebo total / A|10|100|20|400 / B|30|150|25|250",
    "Men|Ill|Well||Women|Ill|Well / Yes|10|90||Yes|30|120 / No|20|380||No|25|225",
    "2019|Ill|Well / Yes|10|90 / No|20|380 / || / 2020|Ill|Well / Yes|30|120 / No|25|225",
    "|2019||2020| / |Ill|Well|Ill|Well / Exposed|10|90|30|120 / Unexposed|20|380|25|225",
    "Stratum|a|b|c|d|n|ad/n / Men|10|90|20|380|500|7.6 / Women|30|120|25|225|400|16.88",
    "|Diabetic||Non-diabetic| / |Ill|Well|Ill|Well / Drug A|10|90|30|120 / Drug B|20|380|25|225",
    "|Cases||Controls| / |Men|Women|Men|Women / Exposed|10|30|90|120 / Unexposed|20|25|380|225",
    "Smokers|Ill|Well / A|10|90 / B|20|380 / Non-smokers|Ill|Well / A|30|120 / B|25|225",
    "State|a|b|c|d / OR|10|90|20|380 / AR|30|120|25|225",
    "Young|10|100|10%|20|400|5% / Old|30|150|20%|25|250|10%",
    "Age|Vaccinated|Unvaccinated / Young|10/100|20/400 / Old|30/150|25/250",
    "Sex|Ate|Ill|Well / F|Yes|10|90 / |No|20|380 / F Ergebnis||30|470 / M|Yes|30|120 / |No|25|225",
    "a|b|c|d / 10|90|20|380 / 30|120|25|225",
    "Site|a|c|b|d|Total / 1|10|20|90|380|500 / 2|30|25|120|225|400",
    "|Ill|Well / Yes|10|90 / No|20|380 / No|25|225 / Yes|30|120",
    "|Ill|Well / Yes|10|90 / No|20|380 / Total|30|470 / Yes|30|120 / No|25|225 / Total|55|345"
    " / Grand total|85|815",
    "Men|Ill|Well / Yes|10|90 / No|20|380 / || / Women|Well|Ill / Yes|120|30 / No|225|25",
    "|Ill|Well / Men|| / Yes|10|90 / No|20|380 / Women|| / Yes|30|120 / No|25|225",
    "Men|| / |1|0 / 1|10|90 / 0|20|380 / Women|| / |1|0 / 1|30|120 / 0|25|225",
    "Sex|Ate|Ill|Well / Men|Yes|10|90 / Men|No|20|380 / Women|Yes|30|120 / Women|No|25|225",
    "Sex|Ate|Ill|Well / 1|1|10|90 / 1|0|20|380 / 2|1|30|120 / 2|0|25|225",
    "Sex|Ate|Ill|Well / M|1|10|90 / |0|20|380 / F|1|30|120 / |0|25|225 / All|1|40|210 / |0|45|605",
    "||Ill|Well / Exposed|Men|10|90 / |Women|30|120 / Unexposed|Men|20|380 / |Women|25|225",
    "Count of id||ill|| / sex|ate|No|Yes|Grand Total / Men|No|380|20|400 / |Yes|90|10|100"
    " / Men Total||470|30|500 / Women|No|225|25|250 / |Yes|120|30|150 / Women Total||345|55|400"
    " / Grand Total||815|85|900",
    "Count of id|Column Labels|| / Row Labels|No|Yes|Grand Total / Men|470|30|500 / No|380|20|400"
    " / Yes|90|10|100 / Women|345|55|400 / No|225|25|250 / Yes|120|30|150 / Grand Total|815|85|900",
    "|Ill|Well / Men, exposed|10|90 / Men, not exposed|20|380 / Women, exposed|30|120"
    " / Women, not exposed|25|225",
    "|Men||Women| / |Ill|Well|Ill|Well / Ate|10|90|30|120 / Did not eat|20|380|25|225",
    "|Ill|Well|Total|Ill|Well|Total / Ate|10|90|100|30|120|150 / Did not eat|20|380|400|25|225|250",
    "|Cases||Controls| / |Exposed|Unexposed|Exposed|Unexposed / A|10|20|90|380 / B|30|25|120|225",
    "|Treatment||Control| / Study|Events|Total|Events|Total / A|10|100|20|400 / B|30|150|25|250",
    "|Exposed cases|Unexposed cases|Exposed non-cases|Unexposed non-cases / A|10|20|90|380"
    " / B|30|25|120|225",
    "sex|ate|ill|n / M|Yes|Yes|10 / M|Yes|No|90 / M|No|Yes|20 / M|No|No|380 / F|Yes|Yes|30"
    " / F|Yes|No|120 / F|No|Yes|25 / F|No|No|225",
]
_THREE_STRATA = [
    "10|90 / 20|380 / 30|120 / 25|225 / 80|120 / 30|120",
    "Young|10|90|20|380 / Middle|30|120|25|225 / Old|80|120|30|120",
    "Age|a|b|c|d / 5-14|10|90|20|380 / 15|30|120|25|225 / 16+|80|120|30|120 / Total|120|330|75|725",
    "Year|a|b|c|d / 2019|10|90|20|380 / 2021|30|120|25|225 / 2024|80|120|30|120",
    "Young|10|90|20|380|500 / Mid|30|120|25|225|400 / Old|80|120|30|120|350"
    " / Crude|120|330|75|725|1250",
]
_RATES = [
    "41|28010 / 15|19017",
    "41|28,010 / 15|19,017 / 56|47,027",
    "41|28010|1.46 / 15|19017|0.79",
    "|Person-years|Cases / Unexposed|19017|15 / Exposed|28010|41",
    "|Deaths|Total person-years|Rate per 1,000 / Smokers|41|28 010|1.46 / Never|15|19 017|0.79",
    "|Exposed|Unexposed|Total / Cases|41|15|56 / Person-years|28,010|19,017|47,027",
    "|No|Yes / Person-years at risk|19017|28010 / Deaths|15|41",
    "|Catheter days|Infections / ICU|28010|41 / Ward|19017|15",
    "|N|Child-months|Episodes / Yes|3000|28010|41 / No|2000|19017|15",
    "|Cases|Non-cases|Person-years / Exposed|41|1006|28010 / Unexposed|15|702|19017",
    "Smokes|Deaths|Population / 0|15|19017 / 1|41|28010",
]
_PAIRS = [
    "9|37 / 16|82",
    "|Yes|No|Total / Yes|9|37|46 / No|16|82|98 / Total|25|119|144",
    "|No|Yes / Yes|37|9 / No|82|16",
    "|0|1 / 0|82|16 / 1|37|9",
    "Neither|82 / Case only|37 / Control only|16 / Both|9",
    "|Test B +|Test B - / Test A +|9|37 / Test A -|16|82",
    "case|control|pairs / 1|1|9 / 1|0|37 / 0|1|16 / 0|0|82",
    "|B|A / A|37|9 / B|82|16",
    "|Case| / Control|Exposed|Unexposed / Exposed|9|16 / Unexposed|37|82",
    "|Case exposed|Case not exposed / Control exposed|9|16 / Control not exposed|37|82",
    "|Exposed control|Unexposed control / Exposed case|9|37 / Unexposed case|16|82",
    "Controls \\ Cases|Yes|No / Yes|9|16 / No|37|82",
]


def cells(block):
    return block.replace("|", "\t").replace(" / ", "\n")


READ = [
    *(("table", cells(x), SUPPER) for x in _ONE_TABLE),
    *(("table", x, SUPPER) for x in _AS_TEXT),
    *(("table", cells(x), TWO) for x in _TWO_STRATA),
    *(("table", cells(x), THREE) for x in _THREE_STRATA),
    *(("rates", cells(x), DOCTORS) for x in _RATES),
    *(("pairs", cells(x), PAIRS) for x in _PAIRS),
    ("table", cells("|Ill|Well|Odds / Yes|20|80|0.25 / No|10|90|0.11"), [[20, 80, 10, 90]]),
    ("table", cells("|A|B|Odds / Yes|20|80|0.25 / No|10|90|0.11"), [[20, 80, 10, 90]]),
    ("table", cells("20|80|0.2 / 10|90|0.1"), [[20, 80, 10, 90]]),
    ("table", cells("1,200|11 / 3|18,000"), [[1200, 11, 3, 18000]]),
    ("table", cells("1.200|11 / 3|18.000"), [[1200, 11, 3, 18000]]),
    ("table", cells("|Ill|Well / Ate|1|43 / Did not eat|0|3"), [[1, 43, 0, 3]]),
    ("table", cells("|No|Yes|Total / No|18||18 / Yes|11|43|54"), [[43, 11, 0, 18]]),
    ("rates", cells("41|2801,5 / 15|1901,75"), [[41, 2801.5, 15, 1901.75]]),
    (
        "rates",
        cells(
            "|Smokers||Non-smokers| / |Deaths|PY|Deaths|PY / 35|32|524|2|187 / 45|104|432|12|106"
        ),
        [[32, 524, 2, 187], [104, 432, 12, 106]],
    ),
]
"""The kind of data, the text, and the cells of each stratum."""

REFUSED = [
    ("table", "1|2|4 / 3|4|7", "3 columns"),
    ("table", "1| / 3|4", "blank"),
    ("table", "1|2 / 3|4 / 5|5", "not the total"),
    ("table", " / ".join(f"{k + 3}|{50 - k}" for k in range(18)), "room for 8"),
    ("table", "|Ill|Well|Total / Ate|43|11|55 / Did not eat|3|18|21", "total of 55"),
    ("table", "Ate|Ill|Well|Total / 1|43|11|55 / 0|3|18|21", "total of 55"),
    ("table", "10|90 / 20|380 / 30|470 / 30|120 / 25|225 / 55|346", "do not add up"),
    ("table", "10|90|20|380 / 30|120|25|225", "four columns"),
    ("table", "Cases|10|90|20|380 / Controls|30|120|25|225", "four columns"),
    ("table", "|None|Low|Mid|High / Men|10|90|20|380 / Women|30|120|25|225", "“None”, “Low”"),
    ("table", "|Ill|Well / None|10|90 / Low|20|80 / Mid|31|70 / High|45|60", "4 rows"),
    ("table", "12.000|34.000 / 560|78.000", "two ways"),
    ("table", "79.6|20.4 / 14.3|85.7", "not a whole number"),
    ("table", "|Ill|Well / Ate|80%|20% / Did not eat|14%|86%", "percentages"),
    ("table", "|Ill|Well / Ate|43|eleven / Did not eat|3|18", "“eleven” is not a count"),
    ("table", "|Ill|Well / Ate|43|<5 / Did not eat|3|18", "“<5” is not a count"),
    ("table", "43|-11 / 3|18", "“-11” is not a count"),
    ("table", "|Ill|Well / Ate|43¹|11 / Did not eat|3|18", "“43¹” is not a count"),
    ("table", "|Ill|Total / Ate|43|11 / Did not eat|3|18", "less than its part"),
    ("table", "Ate|Ill / 1|43 / 0|3", "may be codes"),
    ("table", "Ate|Ill / Yes|No / Yes|Yes / No|No", "no counts"),
    ("table", "Ate|Ill / 1|0 / 1|1 / 0|0 / 0|1", "count them first"),
    ("table", "|Yes|No / Yes|43|11 / No|3|18 / (blank)|2|5", "7 are counted under “(blank)”"),
    ("table", "|Cases|Person-years / Yes|41|28010 / No|15|19017", "time at risk"),
    (
        "table",
        "|Ate||Did not eat| / |Ill|Well|Ill|Well / Ham|29|17|17|12 / Milk|2|2|44|27",
        "the same people",
    ),
    (
        "table",
        "||Ill|Well / Men|None|1|9 / |Low|3|8 / |High|5|7 / Women|None|2|9 / |Low|4|6 / |High|7|5",
        "3 rows",
    ),
    ("table", "Ward|a|b|c|d / East|1|2|1|3 / West|2|1|0|2 / North|3|3|1|5", "“North” is the sum"),
    ("table", "|Ill|Well / Low|10|20 / Medium|20|30 / High|30|50", "by chance"),
    ("table", "|Deaths|Cases / Exposed|43|54 / Unexposed|3|21", "“Cases” includes “Deaths”"),
    ("table", "|Cases (n=46)|Controls (n=29) / Ham|43|11 / Cake|27|13", "more people"),
    ("table", "|Mean|SD / Cases|43|11 / Controls|38|12", "means"),
    ("table", "|Ill|Well / Yes|43|11 / Unknown|2|4", "no answer"),
    ("table", "20|80|0.25 / 10|90|0.11", "odds or a risk"),
    (
        "table",
        "|Smokers||Non-smokers| / |Ill|Well|Ill|Well / Tea|10|90|30|120 / No tea|20|380|25|225",
        "which of its labels name the strata",
    ),
    ("table", "120,880 / 60,940", "one count or two"),
    ("rates", "28010|41 / 19017|15", "more cases than time"),
    ("rates", "|Ill|Well / Ate|43|11 / Did not eat|3|18", "“Well” is not time at risk"),
    ("rates", "|Ill|Total / Ate|43|54 / Did not eat|3|21", "need time at risk"),
    ("rates", "4|28.010 / 15|950", "two ways"),
    ("pairs", "|Cases|Controls / Exposed|46|25 / Unexposed|98|119", "same two levels"),
    ("pairs", "9|37 / 16|82 / 5|6 / 7|8", "one table of pairs"),
]
"""The kind of data, the block, and some words of the reason."""
