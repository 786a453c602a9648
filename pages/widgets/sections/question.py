"""What every question is made of: its inputs, its job, and its answer."""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Mapping
from typing import Any, TypeVar, cast

import plotly.graph_objects as go
import streamlit as st

from core.analysis.finding import Finding, Result
from core.analysis.study import USUAL_BUDGET, Study, is_quick
from core.network.column import LARGEST_NUMBER, Kind
from core.network.columns import Column
from core.network.network import Network
from core.optimize.request import Progress, Watch
from core.reading.cells.typed_cell import cell_text
from core.text.faults import InputError
from core.text.language import current_language
from core.text.messages import Message, _

from .. import session
from ..display import show_chart, show_table
from ..export import export_button
from ..fields import checked_number
from ..jobs import forget_job, has_job, run_job, running_slots
from ..text import bullets, lead, note, plain, say, show_faults

Answer = TypeVar("Answer", bound=Result)
Value = TypeVar("Value")

SLOT = "question"
SECONDS_FOR_EACH_SOLVE = 20.0
LONGER = "search longer"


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


def input_row() -> Any:
    return st.container(horizontal=True, vertical_alignment="bottom")


def more_inputs() -> Any:
    """For the inputs that most owners leave as they are."""
    return st.popover(_("More settings"), icon=":material/tune:")


def calculate(
    network: Network,
    inputs: Inputs,
    work: Callable[[Study], Answer],
    seconds: float = SECONDS_FOR_EACH_SOLVE,
    *,
    chart: Callable[[Answer], go.Figure | None] | None = None,
    button: str | None = None,
) -> Answer | None:
    """The answer for exactly these inputs. Until there is one, this draws what stands in for it.

    `chart` draws the answer so far, for work that reports one.
    """
    slot = f"{SLOT}:{inputs.question}"
    for other in running_slots():
        if other.startswith(f"{SLOT}:") and other != slot:
            forget_job(other)  # nobody is waiting for it, and it would slow this one
    if inputs.problems:
        forget_job(slot)
        show_faults(inputs.problems, _("This cannot be calculated yet."))
        return None
    asked = (slot, network.fingerprint, *inputs.values)
    patient = st.session_state.get(LONGER) == asked

    def studied(watch: Watch) -> tuple[Answer, bool]:
        study = Study(seconds, watch, math.inf if patient else USUAL_BUDGET)
        return work(study), study.cut_short

    def preview(progress: Progress) -> None:
        if chart and progress.partial and (figure := chart(cast(Answer, progress.partial))):
            show_chart(figure, key="question so far")

    outcome = run_job(
        slot,
        (asked, patient),
        studied,
        unasked=patient or is_quick(network),
        button=button,
        preview=preview if chart and not is_quick(network) else None,
    )
    if not has_job(slot):
        note(_("This takes many plans, so allow half a minute or so. You can stop it."))
    if outcome is None:
        return None
    st.session_state["question cut short"] = asked if outcome[1] else None
    return outcome[0]


def say_finding(finding: Finding) -> bool:
    """False if there is no more to show."""
    if not finding.found:
        reasons = f"**{plain(finding.answer)}**\n\n{bullets(finding.details)}"
        st.warning(reasons, icon=":material/block:")
        return False
    lead(finding.answer)
    if len(finding.details) > 2:
        st.markdown(bullets(finding.details))
    elif finding.details:
        say(*finding.details)
    return True


def say_how_sure(finding: Finding) -> None:
    if not finding.warnings:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.info(plain(" ".join(map(str, finding.warnings))), icon=":material/info:")
        if asked := st.session_state.get("question cut short"):
            st.button(
                _("Search for longer"),
                icon=":material/more_time:",
                help=_("Gives each plan more time. It may take some minutes."),
                on_click=st.session_state.__setitem__,
                args=(LONGER, asked),
            )


def show_answer(
    network: Network,
    answer: Answer | None,
    chart: Callable[[Answer], go.Figure | None],
    actions: Callable[[Answer], None] | None = None,
) -> None:
    """The sentence, the chart, the tables, and then what can be done with them."""
    if answer is None or not say_finding(finding := answer.finding()):
        return
    if figure := chart(answer):
        show_chart(figure, key="question chart")
    for number, table in enumerate(finding.tables):
        show_table(table, titled=len(finding.tables) > 1, key=f"question:{number}")
    say_how_sure(finding)
    if actions:
        actions(answer)
    export_button(network, finding.sheets, finding.tables[0].title)
