"""The multi-commodity relaxation: each period's need finds its own way through the bills of materials.

It pays a price for each set-up on that way, and a set-up is made where its prices cover its cost. Where
echelon stock lets one product's stock or one source's set-up cover for another, this does not.
"""

from lotplan.solve.bounds.multi_commodity.ascent import CommodityParams, MultiCommodity
from lotplan.solve.bounds.multi_commodity.network import count_prices

__all__ = ["CommodityParams", "MultiCommodity", "count_prices"]
