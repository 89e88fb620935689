"""A lead-acid battery plant in the terms of Elimam and Udayabhanu, read into the general form."""

from lotplan.reading.lead_acid.plant import LeadAcidPlant, is_lead_acid, item_count, origin_of, units_of

__all__ = ["LeadAcidPlant", "is_lead_acid", "item_count", "origin_of", "units_of"]
