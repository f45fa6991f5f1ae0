"""The calendar: what to order and cancel when. Problems in which no time passes never enter it."""
