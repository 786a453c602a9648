"""Tables built column by column, so that a column that says nothing can be left out."""

from collections.abc import Mapping, Sequence

from ..network.network import Network
from ..network.settings import KG_IN
from ..text.messages import Message, msg
from ..text.table import Cell, Heading, Table

Column = tuple[Heading, Sequence[Cell]]
MOST_PRODUCT_COLUMNS = 6


def table_of(
    network: Network, title: Message, columns: Sequence[Column], notes: Sequence[Message] = ()
) -> Table:
    rows = tuple(zip(*(cells for _, cells in columns), strict=True))
    filled = [n for n in range(len(columns)) if any(row[n] not in (None, "") for row in rows)]
    kept = filled or range(len(columns))
    return Table(
        title,
        tuple(columns[n][0] for n in kept),
        tuple(tuple(row[n] for n in kept) for row in rows),
        network.settings.currency,
        tuple(notes),
    )


def by_weight(network: Network, product_id: str) -> bool:
    """Whether its "pieces" are only the unit of weight."""
    return network.settings.unit.casefold() in KG_IN and network.product(product_id).load == 1


def _product_heading(network: Network, product_id: str) -> Message:
    label = network.product(product_id).label
    if by_weight(network, product_id):
        return msg("{product} (units)", product=label)
    return msg("{product} (pieces)", product=label)


def product_columns(network: Network, rows: Sequence[Mapping[str, float]]) -> list[Column]:
    """Pieces by product for each row: a column each for a few products, or else one list."""
    if len(network.products) <= MOST_PRODUCT_COLUMNS:
        return [
            (
                Heading(_product_heading(network, product.id), "number"),
                [row.get(product.id) for row in rows],
            )
            for product in network.products
        ]
    lists = [pieces_listed(network, row) or None for row in rows]
    return [(Heading(msg("Products")), lists)]


def pieces_listed(network: Network, pieces: Mapping[str, float]) -> tuple[Message, ...]:
    return tuple(
        msg("{count} × {product}", count=count, product=network.product(id).label)
        for id, count in pieces.items()
    )
