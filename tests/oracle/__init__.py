"""The model again, written from docs/tables.md and docs/protection.md, and solved by brute
force.

It reads the fields of the public data classes and calls nothing of the product, so that it cannot
share the product's errors. It is for tiny problems, and is kept plain in preference to quick.

    routes   which routes a demand may take
    loads    the capacity that a routing needs on each link
    metrics  where routers send traffic, path by path
    prices   what that capacity costs
    search   the cost of a routing, and the least over all of them

`calendars` has the same over several periods.
"""
