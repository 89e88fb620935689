"""Every column is read, known not to matter, or asked about. All these exports are invented."""

# ruff: noqa: E501 - a row of an export stays on its line

import random

import pytest

from lotplan.reading.errors import RequestError
from lotplan.writing.validation import validation_answer
from tests.support.tables import faults, outcomes, read, request_of, request_with, sent_with, settled

TWO = {"bolt": [40, 15, 0], "00420": [0, 200, 0]}

# Each has a column whose heading is unknown or unclear. The figures are what it means.
ASKED = {
    "delivered": ("demand", "Item,Date,Qty,Toimitettu\nbolt,2027-01-09,100,60\nbolt,2027-02-09,15,0\n00420,2027-02-09,200,0", "Toimitettu", TWO),
    "a little too much delivered": ("demand", "Item,Date,Qty,Dodano\nbolt,2027-01-09,100,60\nbolt,2027-02-09,15,0\n00420,2027-02-09,200,0\n00420,2027-03-09,50,52", "Dodano", TWO),
    "open": ("receipts", "Item,Date,Qty,Residuo\nbolt,2027-01-09,100,40\nbolt,2027-02-09,15,15\n00420,2027-02-09,300,200", "Residuo", TWO),
    "a share": ("receipts", "Item,Date,Qty,Avance\nbolt,2027-01-09,80,0.5\nbolt,2027-02-09,60,0.75\n00420,2027-02-09,250,0.2", "Avance", TWO),
    "per cent": ("receipts", "Item,Date,Qty,% Received\nbolt,2027-01-09,80,50\nbolt,2027-02-09,60,75\n00420,2027-02-09,250,20", "% Received", TWO),
    "per cent in the cells": ("receipts", "Item,Date,Qty,Fremdrift\nbolt,2027-01-09,80,50%\nbolt,2027-02-09,60,75%\n00420,2027-02-09,250,20%", "Fremdrift", TWO),
    "the next posting": ("demand", "Item,Date,Quantity,Qty. to Ship\nbolt,2027-01-09,100,40\nbolt,2027-02-09,15,15\n00420,2027-02-09,200,200", "Qty. to Ship", TWO),
    "a move's demand": ("receipts", "Product,Date,Demand,Quantity\nbolt,2027-01-09,40,0\nbolt,2027-02-09,15,15\n00420,2027-02-09,200,0", "Demand", TWO),
    "a later date": ("receipts", "Item,Date,Qty,Leverdag\nbolt,2026-11-09,40,2027-01-05\nbolt,2026-12-09,15,2027-02-05\n00420,2026-12-09,200,2027-02-05", "Leverdag", TWO),
    "a date that was moved": ("receipts", "Item,Due date,Qty,Uusi pvm\nbolt,2027-01-09,40,\nbolt,2027-01-09,15,2027-02-05\n00420,2027-02-09,200,", "Uusi pvm", TWO),
    "a confirmed date in some rows": ("receipts", "Item,Requested delivery date,Confirmed delivery date,Qty\nbolt,2027-01-09,,40\nbolt,2027-01-09,2027-02-05,15\n00420,2027-03-09,2027-02-20,200", "Confirmed", TWO),
    "a date that was brought forward in most rows": ("receipts", "Item,Due date,Qty,Nuova data\nbolt,2027-01-09,40,\nbolt,2027-03-09,15,2027-02-05\n00420,2027-03-09,200,2027-02-05", "Nuova data", TWO),
    "only the order's date": ("demand", "Item,Order date,Qty\nbolt,2027-01-09,40\nbolt,2027-02-09,15\n00420,2027-02-09,200", "Order date", TWO),
    "a flag": ("demand", "Item,Date,Qty,Peruttu\nbolt,2027-01-09,40,\nbolt,2027-02-09,15,\n00420,2027-02-09,200,\n00420,2027-03-09,7,X", "Peruttu", TWO),
    "a flag in other words": ("demand", "Item,Date,Qty,Vervallen\nbolt,2027-01-09,40,nee\nbolt,2027-02-09,15,nee\n00420,2027-02-09,200,nee\n00420,2027-03-09,7,ja", "Vervallen", TWO),
    "a status in other words": ("demand", "Item,Date,Qty,Stato\nbolt,2027-01-09,40,Aperto\nbolt,2027-02-09,15,Aperto\n00420,2027-02-09,200,Aperto\n00420,2027-03-09,7,Chiuso", "Stato", TWO),
    "one row that stands out": ("demand", "Item,Date,Qty,Fáze\nbolt,2027-01-09,40,Zrušeno\nbolt,2027-01-10,40,Potvrzeno\nbolt,2027-02-09,15,Potvrzeno\n00420,2027-02-09,200,Potvrzeno", "Fáze", TWO),
    "a date of receipt": ("receipts", "Item,Due date,Qty,Received\nbolt,2027-01-09,40,\nbolt,2027-02-09,15,\n00420,2027-02-09,200,\n00420,2027-01-09,7,2026-12-20", "Received", TWO),
    "partly delivered, but not how much": ("demand", "Item,Date,Qty,Status\nbolt,2027-01-09,40,Partly delivered\nbolt,2027-02-09,15,Open\n00420,2027-02-09,200,Open", "Partly delivered", TWO),
    "versions": ("demand", "Item,Month,Qty,Wariant planu\nbolt,2027-01,40,B\nbolt,2027-02,15,B\n00420,2027-02,200,B\nbolt,2027-01,45,A", "Wariant", TWO),
    "numbered versions": ("demand", "Item,Kierros,2027-01,2027-02\nbolt,1,41,16\nbolt,2,40,15\n00420,1,,190\n00420,2,,200", "Kierros", TWO),
    "versions by date": ("demand", "Item,Month,Qty,Stand\nbolt,2027-01,45,2026-11-01\nbolt,2027-01,40,2026-12-01\nbolt,2027-02,15,2026-12-01\n00420,2027-02,200,2026-12-01", "Stand", TWO),
    "units": ("demand", "Item,Date,Qty,Enhet\nbolt,2027-01-09,40,pcs\nbolt,2027-02-09,1.25,dozen\n00420,2027-02-09,200,pcs", "Enhet", TWO),
    "an amount that may be money": ("demand", "Item,Date,Amount,Antal\nbolt,2027-01-09,380,40\nbolt,2027-02-09,142.50,15\n00420,2027-02-09,240,200", "Amount", TWO),
    "a line that a join gave twice": ("demand", "Order,Item,Date,Qty\n1,bolt,2027-01-09,40\n1,bolt,2027-01-09,40\n2,bolt,2027-02-09,15\n2,00420,2027-02-09,200", "row 3", TWO),
    "a table that was appended again": ("demand", "Item,Date,Qty\n" + "bolt,2027-01-09,40\nbolt,2027-02-09,15\n00420,2027-02-09,200\n" * 2, "rows 5, 6, 7", TWO),
    "no heading is known": ("demand", "Nimike,Pvm,Määrä\nbolt,2027-01-09,40\nbolt,2027-02-09,15\n00420,2027-02-09,200", "Määrä", TWO),
    "a mistyped item": ("demand", "Item,Date,Qty\nbolt,2027-01-09,40\nblot,2027-02-09,15\n00420,2027-02-09,200", "blot", TWO),
    "day or month": ("demand", "Item,Date,Qty\nbolt,01/01/2027,40\nbolt,02/03/2027,15\n00420,02/01/2027,200", "ambiguous", TWO),
    "a blanket order by another name": ("demand", "Item,Due date,Qty,Kind\nbolt,2027-01-09,40,Release\nbolt,2027-02-09,15,Order\n00420,2027-02-09,200,Order\nbolt,2027-03-09,900,Frame agreement", "Kind", TWO),
    "a route that passes the plant by": ("demand", "Item,Due date,Qty,Route\nbolt,2027-01-09,40,Stock\nbolt,2027-02-09,15,Stock\n00420,2027-02-09,200,Stock\nbolt,2027-03-09,9,Dropship", "Route", TWO),
    "a line's type in other words": ("demand", "Item,Due date,Qty,Tipo\nbolt,2027-01-09,40,Articolo\nbolt,2027-02-09,15,Articolo\n00420,2027-02-09,200,Articolo\nbolt,2027-03-09,9,Conto", "Conto", TWO),
    "a harmless word before a figure": ("demand", "Item,Due date,Qty,No. despatched\nbolt,2027-01-09,50,10\nbolt,2027-02-09,15,0\n00420,2027-02-09,200,0", "No. despatched", TWO),
    "a harmless word before a date": ("receipts", "Item,Due date,Qty,Updated ETA\nbolt,2027-01-09,40,\nbolt,2027-01-09,15,2027-02-09\n00420,2027-02-09,200,", "Updated ETA", TWO),
    "a delivery note": ("demand", "Item,Due date,Qty,Delivery note\nbolt,2027-01-09,40,\nbolt,2027-02-09,15,\n00420,2027-02-09,200,\nbolt,2027-01-02,9,DN-5", "Delivery note", TWO),
    "a pack's size without a unit": ("receipts", "Item,Due date,Qty,Pezzi per confezione\nbolt,2027-01-09,4,10\nbolt,2027-02-09,3,5\n00420,2027-02-09,2,100", "Pezzi", TWO),
    "a draft of a stock move": ("receipts", "Product,To Location,Planned Date,Quantity,State\nbolt,Input,2027-01-09,40,draft\nbolt,Input,2027-02-09,15,assigned\n00420,Input,2027-02-09,200,draft", "draft", TWO),
    "a quantity whose heading is only the best there is": ("demand", "Item,Date,Old Qty,Ordinato\nbolt,2027-01-09,4,40\nbolt,2027-02-09,3,15\n00420,2027-02-09,2,200", "Ordinato", TWO),
    "no date to come": ("receipts", "Item,Date,Qty\nbolt,2026-11-09,30\nbolt,2026-12-09,10", "placed", {"bolt": [40, 0, 0]}),
    "a zone that is blocked": ("opening_stock", "Item,Zone,Qty\nbolt,Main,40\nbolt,Quarantine,9", "Zone", {"bolt": 40}),
    "a virtual place": ("opening_stock", "Item,Location,Qty\nbolt,WH/Stock,40\nbolt,Production,9", "Production", {"bolt": 40}),
    "two counts": ("opening_stock", "Item,Count date,Qty\nbolt,2026-12-29,55\nbolt,2026-12-30,40", "Count date", {"bolt": 40}),
    "allocations in other words": ("opening_stock", "Artikel,Verfügbar,Kommissioniert\nbolt,10,30", "Kommissioniert", {"bolt": 40}),
    "kinds of row in unknown words": ("demand", "Item,Date,Qty,Tyyppi\nbolt,2027-01-09,40,Myynti\nbolt,2027-02-09,15,Myynti\n00420,2027-02-09,200,Myynti\nbolt,2027-03-09,7,Palautus", "Tyyppi", TWO),
    "a status, and one row an item": ("opening_stock", "Item,Qty,Tila\nbolt,40,Vapaa\n00420,9,Estetty", "Tila", {"bolt": 40}),
    "many statuses": ("demand", "Item,Date,Qty,Tila\nbolt,2027-01-09,20,Avoin\nbolt,2027-01-12,10,Avoin\nbolt,2027-01-19,10,Uusi\nbolt,2027-02-09,15,Vahvistettu\n00420,2027-02-09,200,Keräilyssä\nbolt,2027-03-09,7,Laskutettu", "Tila", TWO),
    "a second status": ("demand", "Item,Date,Qty,Status,Rivi\nbolt,2027-01-09,40,Open,Avoin\nbolt,2027-02-09,15,Open,Avoin\n00420,2027-02-09,200,Open,Avoin\nbolt,2027-03-09,7,Open,Poistettu", "Rivi", TWO),
    "a status under a harmless heading": ("demand", "Item,Date,Qty,Category\nbolt,2027-01-09,40,Open\nbolt,2027-02-09,15,Open\n00420,2027-02-09,200,Open\nbolt,2027-03-09,7,Parked", "Parked", TWO),
    "a status beside a word for an order": ("demand", "Item,Date,Qty,Order progress\nbolt,2027-01-09,40,Won\nbolt,2027-02-09,15,Won\n00420,2027-02-09,200,Won\nbolt,2027-03-09,7,Dead", "Order progress", TWO),
    "a cancellation among remarks": ("demand", "Item,Date,Qty,Notes\nbolt,2027-01-09,40,ring first\nbolt,2027-02-09,15,\n00420,2027-02-09,200,\nbolt,2027-03-09,7,CANCELLED", "CANCELLED", TWO),
    "stock in two months": ("opening_stock", "Item,Month,Stock\nbolt,Nov,55\nbolt,Dec,40", "Month", {"bolt": 40}),
    "a second column of stock": ("opening_stock", "Item,Stock,Stock counted\nbolt,15,40", "Stock counted", {"bolt": 40}),
    "a status in codes": ("demand", "Item,Date,Open Qty,STCD\nbolt,2027-01-09,40,22\nbolt,2027-02-09,15,22\n00420,2027-02-09,200,22\nbolt,2027-03-09,7,99", "STCD", TWO),
    "a status in a wide table": ("demand", "Item,Tila,2027-01,2027-02\nbolt,Voimassa,40,15\n00420,Poistettu,,200", "Tila", {"bolt": [40, 15, 0]}),
    "the usual sizes of packs": ("demand", "Item,Date,Qty,Balení\nbolt,2027-01-09,4,10\nbolt,2027-02-09,1.5,10\n00420,2027-02-09,2,100", "Balení", TWO),
    "held stock": ("opening_stock", "Item,On hand,Karanteeni\nbolt,100,60", "Karanteeni", {"bolt": 40}),
    "another's stock": ("opening_stock", "Item,Bin,Qty,Proprietario\nbolt,A,40,\nbolt,B,500,Rossi", "Proprietario", {"bolt": 40}),
    "a customer's stock": ("opening_stock", "Item,Bin,Qty,Customer\nbolt,A,40,\nbolt,B,500,Rossi", "Customer", {"bolt": 40}),
    "stock of two owners": ("opening_stock", "Item,Bin,Qty,Owner\nbolt,A,40,Us\nbolt,B,500,Rossi", "Owner", {"bolt": 40}),
    "stock on two days": ("opening_stock", "Item,Dag,Qty\nbolt,2026-12-29,55\nbolt,2026-12-30,40", "Dag", {"bolt": 40}),
    "stock that has expired": ("opening_stock", "Item,Lot,Qty,Scadenza\nbolt,1,40,2028-01-31\nbolt,2,9,2026-06-30", "Scadenza", {"bolt": 40}),
    "a place in transit": ("opening_stock", "Item,Location,Qty\nbolt,Main,40\nbolt,In transit,9", "In transit", {"bolt": 40}),
    "sites": ("opening_stock", "Item,Werk,Qty\nbolt,1000,40\nbolt,2000,9", "Werk", {"bolt": 40}),
}  # fmt: skip

# Ordinary reports. Each gives TWO, or a stock of 75 bolts, without a question.
ORDINARY = {
    "sales": ("demand", """Order No,Line,Customer PO,Customer,City,Sales Rep,Channel,Order Date,Due Date,Item,Item Name,Qty,Price,Disc %,Net Amount,Weight (kg),Currency,Payment Terms,Carrier,Comment
1001,1,77-A,Quay Toys,Leeds,Desk 1,Web,2026-12-02,2027-01-10,bolt,Bolt,40,9,0,360,12,GBP,30 days,Post,
1002,1,,Hill Sports,York,Desk 2,Trade,2026-12-11,2027-02-14,bolt,Bolt,15,9,10,121.5,4.5,GBP,14 days,Van,ring first
1002,2,,Hill Sports,York,Desk 2,Trade,2026-12-11,2027-02-14,00420,Nut,200,1,0,200,2,GBP,14 days,Van,"""),
    "Aufträge": ("demand", """Auftrag;Pos;Kunde;Ort;Vertreter;Belegdatum;Liefertermin;Artikel;Bezeichnung;Menge;ME;Preis;Rabatt;Nettowert;Währung;Versandart
1;10;Nord AG;Kiel;V1;02.12.2026;15.01.2027;bolt;Bolzen;40;ST;9,50;0;380,00;EUR;LKW
2;10;Süd KG;Ulm;V2;11.12.2026;14.02.2027;bolt;Bolzen;15;ST;9,50;5;135,38;EUR;Paket
2;20;Süd KG;Ulm;V2;11.12.2026;14.02.2027;00420;Mutter;200;ST;1,20;0;240,00;EUR;Paket"""),
    "commandes": ("demand", """N° commande;Ligne;Client;Pays;Date de commande;Date de livraison;Article;Désignation;Quantité;Prix unitaire HT;Remise;Montant HT;TVA
C1;1;Nord;FR;02/12/2026;15/01/2027;bolt;Boulon;40;9;0;360;20
C2;1;Sud;BE;11/12/2026;14/02/2027;bolt;Boulon;15;9;5;128,25;0
C2;2;Sud;BE;11/12/2026;14/02/2027;00420;Écrou;200;1;0;200;0"""),
    "purchases": ("receipts", """PO,Line,Vendor No,Vendor Name,Buyer,Created,Due Date,Item,Vendor Item,Qty,Unit Cost,Line Total,Lead Time,Ship Via,Invoice Due,Approved By,Tracking No,Project,Printed
P1,1,7,Mill,D1,2026-11-01,2027-01-12,bolt,M-5,40,2,80,14,Road,2027-02-11,D9,,,Yes
P2,1,9,Forge,D2,2026-12-19,2027-02-07,bolt,77/2,15,2,30,10,Air,2027-03-09,D9,1Z99,R7,No
P2,2,9,Forge,D2,2026-12-19,2027-02-07,00420,77/3,200,1,200,10,Air,2027-03-09,D9,,,No"""),
    "a forecast": ("demand", """Region,Customer,Product Family,ABC,Planner,SKU,Description,Month,Week,Forecast,Last Year,Price,Updated
North,A,Fixings,A,P1,bolt,Bolt,2027-01,1,30,28,2,2026-12-20
South,B,Fixings,A,P1,bolt,Bolt,2027-01,1,10,9,2,2026-12-20
North,A,Fixings,A,P1,bolt,Bolt,2027-02,5,15,12,2,2026-12-21
North,A,Fixings,C,P2,00420,Nut,2027-02,5,200,180,1,2026-12-21"""),
    "a wide forecast": ("demand", "Item,Name,Group,Region,Price,Jan-27,Feb-27,Total,Notes\nbolt,Bolt,F,North,2,30,15,45,\nbolt,Bolt,F,South,2,10,,10,new\n00420,Nut,F,North,1,,200,200,"),
    "stock": ("opening_stock", """Item,Name,Warehouse,Aisle,Bin,Batch,Received On,On Hand,Reserved,Available,On Order,Min,Max,Avg Cost,Stock Value,Days Since Move,Supplier,ABC
bolt,Bolt,Main,3,R1,L77,2026-10-01,50,10,40,20,5,200,4,200,12,Mill,A
bolt,Bolt,Annex,1,R3,L81,2026-12-01,25,0,25,20,5,200,4,100,3,Forge,A"""),
    "Bestand": ("opening_stock", "Material;Werk;Lagerort;Charge;Frei verwendbar;BME;Wert;Währung;Letzte Bewegung\nbolt;1000;0001;A;50;ST;12,50;EUR;01.12.2026\nbolt;1000;0002;B;25;ST;6,25;EUR;15.12.2026"),
    "branches and ports": ("demand", "Item,Date,Qty,Branch,Port,Company\nbolt,2027-01-09,25,North,Hull,A\nbolt,2027-01-19,15,South,Dover,B\nbolt,2027-02-09,15,North,Hull,A\n00420,2027-02-09,200,North,Dover,A"),
    "unknown, but the same for a customer": ("demand", "Item,Date,Qty,Customer,Piiri\nbolt,2027-01-09,25,Aho,itä\nbolt,2027-01-19,15,Oja,länsi\nbolt,2027-02-09,15,Aho,itä\n00420,2027-02-09,200,Oja,länsi"),
    "unknown, but the same for an item": ("demand", "Item,Date,Qty,Väri,Hinta\nbolt,2027-01-09,25,sininen,4\nbolt,2027-01-19,15,sininen,4\nbolt,2027-02-09,15,sininen,4\n00420,2027-02-09,200,musta,2"),
}  # fmt: skip


@pytest.mark.parametrize("name", ASKED)
def test_a_doubt_is_a_question_and_one_choice_gives_what_is_meant(name):
    part, content, said, meant = ASKED[name]
    with pytest.raises(RequestError) as caught:
        request_with(content, part, unit="pcs")
    assert said in caught.value.faults[0].message
    assert meant in outcomes(content, part, unit="pcs")


@pytest.mark.parametrize("name", ORDINARY)
def test_an_ordinary_report_raises_no_question(name):
    part, content = ORDINARY[name]
    assert read(content, part) == ({"bolt": 75} if part == "opening_stock" else TWO)


@pytest.mark.parametrize("heading", ["Cumulative Qty", "Qty per day", "Weekly forecast"])
def test_a_running_total_or_a_rate_is_not_taken_for_a_months_quantity(heading):
    assert faults(f"Item,Month,{heading}\nbolt,2027-01,15")[0].code == "ambiguous_column"
    assert read("Item,Week,Weekly forecast\nbolt,2027-W02,15") == {"bolt": [15, 0, 0]}


@pytest.mark.parametrize(
    ("content", "unit"),
    [
        ("Item,Month,Qty x1000\nbolt,2027-01,2", "pcs"),
        ("Plan ('000 units)\nItem,Jan-27,Feb-27\nbolt,2,0", "pcs"),
        ("Item,Month,Qty kg\nbolt,2027-01,2", "g"),
    ],
)
def test_a_unit_may_stand_anywhere_in_a_heading(content, unit):
    assert read(content, unit=unit) == {"bolt": [2000, 0, 0]}


@pytest.mark.parametrize(
    "content", ["Item,Month,Case Qty\nbolt,2027-01,2", "Sales in EUR\nItem,Jan-27,Feb-27\nbolt,2,0"]
)
def test_packs_or_money_are_not_taken_for_units(content):
    assert faults(content)[0].code == "unknown_unit"


def test_a_further_column_changes_nothing_or_is_asked_about():
    draw, asked = random.Random(7), []
    cells = {
        "whole": lambda: str(draw.randint(0, 300)),
        "price": lambda: f"{draw.uniform(1, 99):.2f}",
        "flag": lambda: draw.choice(["yes", "no"]),
        "few": lambda: draw.choice(["north", "south", "east"]),
        "text": lambda: f"text {draw.randint(1, 999)}",
        "rare": lambda: draw.choice(["", "", "", "K7"]),
        "date": lambda: f"202{draw.randint(6, 7)}-{draw.randint(1, 12):02}-{draw.randint(13, 28)}",
    }
    for _ in range(150):
        part = draw.choice(["demand", "receipts", "opening_stock"])
        header = ["Item", "Qty", *["Due date"] * (part != "opening_stock")]
        rows = [
            [item, str(draw.randint(1, 99)), f"2027-0{n}-15"][: len(header)]
            for n in (1, 2, 3)
            for item in ("bolt", "00420")
        ]
        rows = rows[:2] if part == "opening_stock" else rows
        clean = read("\n".join(map(",".join, [header, *rows])), part)
        heading, cell, at = (
            "".join(draw.choices("bcdfgjkvxz", k=7)),
            cells[draw.choice(list(cells))],
            draw.randint(0, 3),
        )
        content = "\n".join(
            ",".join([*row[:at], cell() if row is not header else heading, *row[at:]])
            for row in [header, *rows]
        )
        try:
            assert read(content, part) == clean
        except RequestError as error:
            asked.append(heading)
            assert [heading in fault.message for fault in error.faults] == [True]
            assert outcomes(content, part)[-1] == clean  # it does not matter
    assert 0 < len(asked) < 75


def test_all_questions_of_all_files_come_together():
    files = {
        "demand": "Item,Date,Qty,Evaso,Status\nbolt,01/02/2027,9,4,On hold",
        "opening_stock": "Item,Qty,Unit\nbolt,3,Pallet",
    }
    with pytest.raises(RequestError) as caught:
        request_of(sent_with(unit="pcs"), files)
    codes = {fault.code for fault in caught.value.faults}
    assert codes == {"ambiguous_date", "unknown_status", "unknown_unit", "unread_column"}


def test_validate_says_what_became_of_each_column():
    content = "Item,Description,Date,Qty,Zzz,Evaso,Status\nbolt,Bolt,2027-01-05,9,abc,4,Open"
    columns = validation_answer(request_with(content, ignore=["evaso"]))["columns"]
    assert [(own["column"], own["use"], own.get("role")) for own in columns] == [
        ("A", "read", "item"),
        ("B", "harmless", None),
        ("C", "read", "period"),
        ("D", "read", "quantity"),
        ("E", "passed", None),
        ("F", "ignored", None),
        ("G", "read", "status"),
    ]


def test_a_saved_answer_on_one_status_does_not_settle_the_next():
    content = "Item,Date,Qty,Status\nbolt,2027-01,5,On hold\nbolt,2027-02,7,Open"
    saved = {"demand": {"drop": {"Status": ["On hold"]}}}
    assert read(content, **saved) == {"bolt": [0, 7, 0]}
    assert "'Parked'" in faults(content + "\nbolt,2027-03,9,Parked", **saved)[0].message


def test_a_correction_holds_only_while_its_cell_does():
    content = "Item,Date,Qty\nbolt,2027-01,#REF!\nbolt,2027-02,7"
    assert outcomes(content, figure=5) == [{"bolt": [5, 7, 0]}, {"bolt": [0, 7, 0]}]
    saved = {"corrections": [{"row": 2, "column": "Qty", "was": "#REF!", "value": 5}]}
    assert read(content.replace("#REF!", "6"), **saved) == {"bolt": [6, 7, 0]}
    mistyped = [{"row": 2, "column": "Qty", "was": "#REF!", "value": "five"}]
    assert outcomes(content, figure=5, corrections=mistyped)[0] == {"bolt": [5, 7, 0]}


@pytest.mark.parametrize("heading", ["Plant", "Variant Code", "Toimipaikka"])
def test_stock_that_differs_from_its_demand_in_a_label_is_asked_about(heading):
    files = {
        "demand": f"Item,{heading},Date,Qty\nbolt,A,2027-01,100",
        "opening_stock": f"Item,{heading},Qty\nbolt,B,500\n00420,A,1",
    }
    stocks = [own.canonical["opening_stock"].get("bolt", 0) for own in settled(sent_with(), files)]
    assert 0 in stocks
    assert stocks[-1] == 500
    assert request_of(sent_with(), files | {"opening_stock": f"Item,{heading},Qty\nbolt,A,500"})


@pytest.mark.parametrize("part", ["demand", "opening_stock"])
def test_a_table_without_rows_may_be_a_failed_export(part):
    assert faults("item,period,quantity\n", part)[0].code == "empty_table"
    assert outcomes("item,period,quantity\n", part) == [{}]
    assert read("item,period,quantity\n", "receipts") == {}


def test_a_hint_raises_no_question():
    request = request_with("Item,Date,Qty,Peruttu\nbolt,2027-01,5,X\nbolt,2027-02,5,", "warm_start")
    assert [warning.code for warning in request.warnings] == ["warm_start"]
