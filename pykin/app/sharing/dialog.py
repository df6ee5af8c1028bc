"""The Share dialog: a title and a caption, the link, and the code that embeds the robot."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from pykin import inputs
from pykin.app import widgets as w
from pykin.inputs import InputError
from pykin.setups import embeds
from pykin.setups.embeds import Embed
from pykin.setups.lesson.exercise import IN_PYTHON, Exercise
from pykin.setups.links import write_fragment
from pykin.setups.mechanisms.urdf_arm import UrdfArm
from pykin.setups.mechanisms.visuals import package_url
from pykin.setups.setup import Setup
from pykin.setups.values import MAX_CAPTION, MAX_TITLE
from pykin.setups.view import EMBED_TABS

_PANELS = {name: name.capitalize() for name in embeds.PANELS} | {"tool": "Tool pose"}
_THEMES = {"auto": "As the reader's system", "light": "Light", "dark": "Dark"}
_KINDS = {"iframe": "iframe, for Moodle or Canvas", "element": "Element, for a page of your own"}
_LOCAL = "This copy of pykin runs on your own machine, so others cannot open its links."
_ON_ANOTHER_SITE = (
    "On another site than pykin's, the element needs pykin's host to send Access-Control-Allow-Origin: *, "
    "as GitHub Pages does. An iframe works from any host."
)
_NO_MESHES = (
    "A link opens with plain links, unless it names a zip or a folder on the web that has the meshes."
)
_A_SET = "This is the problem set for students, with no name or answers in it."
_AN_EXERCISE = "This is the exercise for students, with neither your answer nor the right one in it."
_WITH_CODE = "The link has your Python in it. That runs only when its reader presses Run."
# Past about this many characters, some mail and chat programs cut a link.
_LONG = 2000


class _Choices(NamedTuple):
    """What is chosen in the dialog. That is about the reader's page, so it is no part of the setup.

    Attributes:
        here: The address of this page.
        hosted: That of a hosted copy, as it was typed.
        kind: Of the embed: "iframe" or "element".
    """

    here: str
    hosted: str
    embed: Embed
    kind: str


def _chosen(options: Mapping[str, str], setup: Setup) -> _Choices:
    """The choices in `options`, which has the page's address as "here" and each used control's text."""
    usual, tab = Embed(), setup.view.tab
    if tab != "solve" and not (setup.lesson.problem_set and tab == "practice"):
        # A tab that the author has been working in is part of what they mean to show.
        usual = Embed((*usual.panels, tab))
    if setup.view.python:
        usual = Embed((*usual.panels, "python"))
    panels = tuple(name for name in embeds.PANELS if options.get(f"share.{name}", usual.shows(name)))
    embed = Embed(panels, options.get("share.theme", usual.theme), bool(options.get("share.editable")))
    if (topic := options.get("share.topic", "")) in _topics(setup, embed):
        embed = replace(embed, topic=topic)
    return _Choices(
        options["here"], options.get("share.site", ""), embed, options.get("share.kind", "iframe")
    )


def _topics(setup: Setup, embed: Embed) -> dict[str, str]:
    """The topics that an embed's Steps can be held to, with their titles. Questions have no Steps."""
    if not embed.shows("steps") or setup.lesson.exercise:
        return {}
    from pykin.app.steps.offered import offered  # door

    return offered(setup)


def edit(setup: Setup, path: Sequence[str], text: str) -> Setup:
    match path, setup.mechanism:
        case ["title"], _:
            return replace(setup, title=inputs.text(text.strip(), "Title", MAX_TITLE))
        case ["caption"], _:
            return replace(setup, description=inputs.text(text.strip(), "Caption", MAX_CAPTION))
        case ["meshes"], UrdfArm() as arm:
            return setup.with_robot(mechanism=replace(arm, package_url=package_url(text, "Meshes at")))
    return setup


def view(setup: Setup, options: Mapping[str, str]) -> tuple[dict[str, list[w.Widget]], w.Json]:
    """The dialog's regions, and what its QR code and its preview show."""
    choices, shared = _chosen(options, setup), _shared(setup)
    site, hosting = _site(choices)
    link = f"{site}#{write_fragment(shared)}"
    regions = {
        "share-link": [*_about(shared), *hosting, *_meshes(shared), *_link(link)],
        "share-embed": _embedding(shared, site, choices),
    }
    return regions, {"link": link, "preview": embeds.element_attributes(shared, choices.embed)}


def _about(setup: Setup) -> list[w.Widget]:
    """The fields for a title and a caption, and what goes out of questions. A set has its own title."""
    if setup.lesson.problem_set:
        return [w.note(_A_SET, "plain")]
    fields: list[w.Widget] = [
        w.group("named prose", "Title", w.field("about.title", "Title", setup.title, words=True)),
        w.group("named prose", "Caption", w.field("about.caption", "Caption", setup.description, words=True)),
    ]
    if setup.lesson.exercise:
        return [*fields, w.note(_AN_EXERCISE, "plain")]
    return [*fields, *w.notes(_WITH_CODE if setup.lesson.code else "")]


def _link(link: str) -> list[w.Widget]:
    box = w.code("share.link", "Link", link, "Copy link")
    if len(link) <= _LONG:
        return [box]
    warning = f"This link has {len(link)} characters, and some mail programs cut it."
    return [box, w.note(f"{warning} A saved setup travels better.")]


def _embedding(setup: Setup, site: str, choices: _Choices) -> list[w.Widget]:
    """The embed's options and its code. A set shows no panels, and cannot be edited."""
    embed = choices.embed
    if choices.kind == "iframe":
        code = embeds.iframe_code(setup, site, embed, *_heights(setup, embed))
    else:
        code = embeds.element_code(setup, site, embed)
    box = w.code("share.code", "Embed code", code, "Copy embed code")
    looks: list[w.Widget] = [
        w.select("share.kind", "Kind of embed", choices.kind, _KINDS, taken_by="sharing"),
        "Theme",
        w.select("share.theme", "Theme", embed.theme, _THEMES, taken_by="sharing"),
    ]
    code_and_note = [box, *w.notes(_ON_ANOTHER_SITE if choices.kind == "element" else "")]
    if setup.lesson.problem_set:
        return [w.group("line", *looks), *code_and_note]
    panels = (
        w.checkbox(f"share.{name}", title, embed.shows(name), taken_by="sharing")
        for name, title in _PANELS.items()
    )
    editable = w.checkbox("share.editable", "Readers can edit the robot", embed.editable, taken_by="sharing")
    lines = [w.group("line", "Panels", *panels), w.group("line", *looks, editable)]
    if topics := _topics(setup, embed):
        titles = {"": "All topics"} | {topic: f"{title} only" for topic, title in topics.items()}
        menu = w.select("share.topic", "Topic of Steps", embed.topic, titles, taken_by="sharing")
        lines.insert(1, w.group("line", "Steps show", menu))
    return [*lines, *code_and_note]


def _shared(setup: Setup) -> Setup:
    """What others get: questions without anyone's answers, or a robot without the set built beside it."""
    problem_set, asked = setup.lesson.problem_set, setup.lesson.exercise
    shows_the_set = setup.view.tab == "practice" and not asked
    if problem_set and (problem_set.work or (problem_set.problems and shows_the_set)):
        from pykin.setups.sets.answering import opened  # door

        return opened(problem_set)
    blank = asked and Exercise(asked.question, asked.seed, convention=asked.convention)
    # The drawer's code is out of sight in an exercise, and may well be its solution.
    code = None if asked else setup.lesson.code
    return setup.with_lesson(problem_set=None, exercise=blank, code=code, set_aside=())


def with_answer_hidden(setup: Setup) -> Setup:
    """The setup for the address bar and for a file, which keep what was typed but get passed on too.

    A set needs no hiding: it shows right answers only if its teacher lets every student see them.
    """
    is_a_set = setup.lesson.problem_set and setup.lesson.problem_set.work
    if is_a_set or not (setup.lesson.exercise and setup.lesson.exercise.revealed):
        return setup
    return setup.with_lesson(exercise=replace(setup.lesson.exercise, revealed=False))


def _meshes(setup: Setup) -> list[w.Widget]:
    arm = setup.mechanism
    if not (isinstance(arm, UrdfArm) and arm.meshes) or setup.lesson.problem_set:
        return []
    example = "https://example.org/robot.zip"
    field = w.field("about.meshes", "Meshes at", arm.package_url, placeholder=example, words=True)
    return [w.group("named prose", "Meshes at", field), w.note(_NO_MESHES)]


def _site(choices: _Choices) -> tuple[str, list[w.Widget]]:
    """Where links lead, and on localhost, the field that takes a better place."""
    site = embeds.site_address(choices.here, "This page")
    if not embeds.is_local(site):
        return site, []
    message = w.status(f"{_LOCAL} Give the address of a hosted copy.", warning=True)
    try:
        if choices.hosted.strip():
            site = embeds.site_address(choices.hosted, "Hosted copy")
            message = message if embeds.is_local(site) else w.status(f"Links lead to {site}", warning=False)
    except InputError as error:
        message = w.status(str(error), warning=True)
    field = w.field(
        "share.site",
        "Hosted copy",
        choices.hosted,
        placeholder="https://example.org/pykin/",
        words=True,
        taken_by="sharing",
    )
    return site, [w.group("named prose", "Hosted at", field), message]


def _asks_for_code(setup: Setup) -> bool:
    asked = [setup.lesson.exercise] if setup.lesson.exercise else []
    if problem_set := setup.lesson.problem_set:
        from pykin.setups.sets.problems import blank_answer  # door

        asked = [blank_answer(problem) for problem in problem_set.problems]
    return any(each.question in IN_PYTHON for each in asked)


def _heights(setup: Setup, embed: Embed) -> tuple[int, int]:
    """An iframe's height in pixels with the panels beside the scene and, as on a phone, under it."""
    if embed.shows("python") or _asks_for_code(setup):
        return 800, 1100
    if setup.lesson.problem_set:
        return 620, 780
    has_long_panel = any(map(embed.shows, (*EMBED_TABS, "robot")))
    if setup.lesson.exercise or has_long_panel or setup.robot.actuators.dof > 4:
        return 600, 720
    # A linkage with one driver has a row for Play under its scene.
    return (510, 650) if setup.robot.has_cycle else (460, 600)
