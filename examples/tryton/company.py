"""Fills an empty Tryton database with an invented maker of bird boxes. Its figures are illustrative.

python company.py sqlite:///shop
"""

import sys
from datetime import date, timedelta
from decimal import Decimal

from proteus import Model, Wizard, config

PACKS = {"Box of 200": ("Unit", 200), "Reel 25 m": ("Meter", 25)}

# Code: name, unit, cost, stock
PRODUCTS = {
    "NEST": ("Nesting box", "Unit", 14, 60),
    "FEED": ("Feeder", "Unit", 17, 35),
    "BODY": ("Body", "Unit", 6, 50),
    "ROOF": ("Roof", "Unit", 3, 70),
    "HANG": ("Hanger", "Unit", 1, 80),
    "LARCH": ("Larch board", "Meter", 4, 150),
    "OIL": ("Linseed oil", "Kilogram", 9, 8),
    "WIRE": ("Steel wire", "Meter", 0.4, 50),
    "SCREW": ("Screw", "Unit", 0.03, 1500),
}
# Product: days, the quantity that the bill is for, and its lines
BILLS = {
    "NEST": (2, 1, [("BODY", 1, "Unit"), ("ROOF", 1, "Unit"), ("HANG", 1, "Unit"), ("SCREW", 8, "Unit")]),
    "FEED": (2, 1, [("BODY", 1, "Unit"), ("ROOF", 2, "Unit"), ("HANG", 2, "Unit"), ("SCREW", 12, "Unit")]),
    "BODY": (1, 1, [("LARCH", 1.2, "Meter"), ("OIL", 30, "Gram")]),
    "ROOF": (1, 10, [("LARCH", 5, "Meter"), ("OIL", 150, "Gram")]),
    "HANG": (1, 20, [("WIRE", 800, "Centimeter")]),
}
# Product, supplier, days, the unit that it is sold in, and its price from each quantity
OFFERS = [
    ("LARCH", "Hill Sawmill", 7, "Meter", {0: 4, 500: 3.6}),
    ("OIL", "Town Hardware", 3, "Kilogram", {0: 9}),
    ("WIRE", "Town Hardware", 3, "Reel 25 m", {0: 10}),
    ("SCREW", "Town Hardware", 3, "Box of 200", {0: 6, 20: 5}),
    ("SCREW", "Fast Fixings", 1, "Box of 200", {0: 8}),
]
# Customer, days from today, and lines
SALES = [
    ("Garden Centre", 3, {"NEST": 40, "FEED": 20}),
    ("Nature Shop", 11, {"NEST": 50}),
    ("Garden Centre", 18, {"NEST": 60, "FEED": 40}),
    ("Nature Shop", 25, {"FEED": 30}),
    ("Garden Centre", 32, {"NEST": 80, "FEED": 40}),
    ("Nature Shop", 39, {"NEST": 30, "FEED": 25}),
    ("Garden Centre", 46, {"NEST": 70}),
]


def one(model, **fields):
    (record,) = Model.get(model).find([(name, "=", value) for name, value in fields.items()])
    return record


def create(model, **fields):
    record = Model.get(model)(**fields)
    record.save()
    return record


def money(amount):
    return Decimal(str(amount))


def add_company():
    currency = create("currency.currency", name="Euro", code="EUR", symbol="€")
    wizard = Wizard("company.company.config")
    wizard.execute("company")
    wizard.form.party, wizard.form.currency = create("party.party", name="Wren Woodwork"), currency
    wizard.execute("add")
    config.get_config()._context = Model.get("res.user").get_preferences(True, {})
    for name in dict.fromkeys([*(offer[1] for offer in OFFERS), *(sale[0] for sale in SALES)]):
        create("party.party", name=name)


def add_products():
    kilogram = one("product.uom", name="Kilogram")
    kilogram.digits, kilogram.rounding = 3, 0.001  # the bills take single grams
    kilogram.save()
    for name, (unit, size) in PACKS.items():
        category = one("product.uom", name=unit).category
        create(
            "product.uom", name=name, symbol=name[:3], category=category, factor=size, rounding=1, digits=0
        )
    sold_in = {code: unit for code, _, _, unit, _ in OFFERS}
    for code, (name, unit, cost, _) in PRODUCTS.items():
        template = Model.get("product.template")(name=name, code=code, type="goods")
        template.default_uom = one("product.uom", name=unit)
        template.producible, template.purchasable = code in BILLS, code in sold_in
        template.salable, template.lead_time = any(code in lines for _, _, lines in SALES), timedelta(0)
        if code in sold_in:
            template.purchase_uom = one("product.uom", name=sold_in[code])
        template.products[0].cost_price = money(cost)
        template.save()


def add_bills():
    for code, (days, base, lines) in BILLS.items():
        product = one("product.product", code=code)
        bill = Model.get("production.bom")(name=product.name)
        bill.outputs.new(product=product, quantity=base)
        for part, quantity, unit in lines:
            line = bill.inputs.new(product=one("product.product", code=part))
            line.unit, line.quantity = one("product.uom", name=unit), quantity
        bill.save()
        product.boms.new(bom=bill)
        product.production_lead_times.new(lead_time=timedelta(days))
        product.save()


def add_offers():
    for code, supplier, days, _, prices in OFFERS:
        offer = Model.get("purchase.product_supplier")(lead_time=timedelta(days))
        offer.template, offer.party = one("product.template", code=code), one("party.party", name=supplier)
        for quantity, price in prices.items():
            offer.prices.new(quantity=quantity, unit_price=money(price))
        offer.save()


def add_stock():
    inventory = Model.get("stock.inventory")(location=one("stock.location", code="STO"))
    for code, (*_, stock) in PRODUCTS.items():
        inventory.lines.new(product=one("product.product", code=code), quantity=stock)
    inventory.click("confirm")


def add_sale(customer, days, lines):
    sale = Model.get("sale.sale")(party=one("party.party", name=customer))
    sale.invoice_method, sale.shipping_date = "manual", date.today() + timedelta(days)
    for code, quantity in lines.items():
        line = sale.lines.new(product=one("product.product", code=code), quantity=quantity)
        line.unit_price = money(2 * PRODUCTS[code][2])
    sale.click("quote")
    sale.click("confirm")


if __name__ == "__main__":
    config.set_trytond(sys.argv[1])
    for step in (add_company, add_products, add_bills, add_offers, add_stock):
        step()
    for sale in SALES:
        add_sale(*sale)
