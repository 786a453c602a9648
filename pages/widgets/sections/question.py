"""What every question is made of: its inputs, its job, and its answer."""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Mapping
from typing import Any, TypeVar, cast

import plotly.graph_objects as go
import streamlit as st

from core.analysis.finding import Result
from core.analysis.study import Study
from core.network.column import LARGEST_NUMBER, Kind
from core.network.columns import Column
from core.network.network import Network
from core.reading.cells.typed_cell import cell_text
from core.text.faults import InputError
from core.text.language import current_language
from core.text.messages import Message, _

from .. import session
from ..display import show_chart, show_table
from ..export import export_button
from ..fields import checked_number
from ..jobs import forget_job, run_job
from ..text import bullets, lead, note, plain, say, show_faults

Answer = TypeVar("Answer", bound=Result)
Value = TypeVar("Value")

SLOT = "question"
SECONDS_FOR_EACH_SOLVE = 20.0
MOST_LANES_ANSWERED_UNASKED = 120  # an analysis is tens or hundreds of solves


class Inputs:
    """One question's inputs. They outlast a visit to another screen and a change of language."""

    def __init__(self, question: str) -> None:
        self.question = question
        self.problems: list[str] = []
        self.values: list[Hashable] = []

    def _kept(self, name: str) -> tuple[dict[str, Any], str]:
        kept = st.session_state.setdefault("question inputs", {})
        return cast(dict[str, Any], kept), f"{session.shown().id}:{self.question}:{name}"

    def optional_number(
        self,
        name: str,
        label: Message,
        usual: float | None = None,
        *,
        kind: Kind = "number",
        blank: str | None = None,
        help: str | None = None,
        width: int = 160,
    ) -> float | None:
        """Typed as text, because a number box reads "2,5" as 25. `blank` says what none means."""
        kept, key = self._kept(name)
        column = Column(name, kind, label, required=blank is None, lowest=-LARGEST_NUMBER)
        text = st.text_input(
            plain(label),
            cell_text(kept.get(key, usual), column),
            key=f"{key}:{current_language()}:{usual}",
            placeholder=blank,
            help=help and plain(help),
            width=width,
        )
        try:
            number = checked_number(text.strip().removesuffix("%"), column)
        except InputError as error:
            self.problems.append(f"{label}: {error}")
            return None
        value = None if math.isnan(number) else number
        if value == usual:
            kept.pop(key, None)
        else:
            kept[key] = value
        self.values.append(value)
        return value

    def number(self, name: str, label: Message, usual: float, **options: Any) -> float:
        """Meaningless while there are `problems`, but then nothing is calculated."""
        return self.optional_number(name, label, usual, **options) or 0.0

    def choice(
        self, name: str, label: Message, labels: Mapping[Value, object], width: int = 160
    ) -> Value:
        kept, key = self._kept(name)
        values, texts = list(labels), [str(text) for text in labels.values()]
        # Streamlit remembers a choice by its label, so labels must differ and are in the key.
        uses = Counter(texts)
        texts = [t if uses[t] == 1 else f"{t} ({n})" for n, t in enumerate(texts, 1)]
        last = kept.get(key, values[0])
        position = st.selectbox(
            plain(label),
            range(len(values)),
            values.index(last) if last in values else 0,
            format_func=texts.__getitem__,
            key=f"{key}:{hash(tuple(texts))}",
            width=width,
        )
        kept[key] = value = values[position]
        self.values.append(value)
        return value


def is_quick(network: Network) -> bool:
    return len(network.dcs) * len(network.customers) <= MOST_LANES_ANSWERED_UNASKED


def input_row() -> Any:
    return st.container(horizontal=True, vertical_alignment="bottom")


def calculate(
    network: Network,
    inputs: Inputs,
    work: Callable[[Study], Answer],
    seconds: float = SECONDS_FOR_EACH_SOLVE,
) -> Answer | None:
    """The answer for exactly these inputs. Until there is one, this draws what stands in for it."""
    slot = f"{SLOT}:{inputs.question}"
    for other, job in list(st.session_state.get("jobs", {}).items()):
        if other.startswith(f"{SLOT}:") and other != slot and not job.outcome.done():
            forget_job(other)  # nobody is waiting for it, and it would slow this one
    if inputs.problems:
        forget_job(slot)
        show_faults(inputs.problems, _("This cannot be calculated yet."))
        return None
    answer = run_job(
        slot,
        (network.fingerprint, *inputs.values),
        lambda watch: work(Study(seconds, watch)),
        unasked=is_quick(network),
    )
    if slot not in st.session_state["jobs"]:
        note(_("On a network of this size the answer may take minutes. You can stop it."))
    return answer


def show_answer(
    network: Network,
    answer: Answer | None,
    chart: Callable[[Answer], go.Figure],
    actions: Callable[[Answer], None] | None = None,
) -> None:
    """The sentence, the chart, the tables, and then what can be done with them."""
    if answer is None:
        return
    finding = answer.finding()
    if not finding.found:
        reasons = f"**{plain(finding.answer)}**\n\n{bullets(finding.details)}"
        st.warning(reasons, icon=":material/block:")
        return
    lead(finding.answer)
    if finding.details:
        say(*finding.details)
    for warning in finding.warnings:
        st.warning(plain(warning), icon=":material/warning:")
    show_chart(chart(answer), key="question chart")
    for number, table in enumerate(finding.tables):
        show_table(table, titled=len(finding.tables) > 1, key=f"question:{number}")
    if actions:
        actions(answer)
    export_button(network, finding.sheets, finding.tables[0].title)
