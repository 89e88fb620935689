"""From a table of demand, stock, receipts or orders to rows of item, period and open quantity."""
