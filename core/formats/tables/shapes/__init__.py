"""Carriers' sheets and inventories as they arrive, turned into one plain row for each price."""
