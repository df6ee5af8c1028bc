"""Reads the robots in an MJCF model. What is fixed in the world round them becomes obstacles."""

from collections.abc import Sequence
from dataclasses import replace

from pykin.formats.mjcf.bodies import Body, Part, Scene, scene_of
from pykin.formats.mjcf.constraints import Constraints
from pykin.formats.mjcf.geoms import collides, shape_of, shown_geoms, visual_of
from pykin.formats.mjcf.joints import Names, fixed_joint, joints_of, largest_efforts
from pykin.formats.mjcf.masses import inertia_of, times, total_mass_factor
from pykin.formats.mjcf.model import Model
from pykin.formats.mjcf.scenery import is_a_stand, obstacles_of
from pykin.formats.robot_model import Includes, RobotModel, readable
from pykin.formats.xml_tree import Tag
from pykin.inputs import InputError
from pykin.serial.bodies import Inertia
from pykin.serial.tree import MAX_TREE_JOINTS, Tree, TreeJoint, check_tree
from pykin.setups.cell.obstacles import Obstacle
from pykin.wording import quoted


def read_mjcf(root: Tag, files: Includes) -> RobotModel:
    """The robot under a <mujoco> tag. Its links are the world, the bodies and the sites.

    A joint that no arm can have gets a `fault`, which is an error only once the joint is on the chain.
    """
    scene = scene_of(Model(root, files))
    bodies, notes = _robots_in(scene)
    link_names, joint_names = _name_everything(scene)
    moving = {joint.name: joint for body in scene.bodies for joint in body.joints}
    constraints, efforts = Constraints(scene, moving), largest_efforts(scene, moving)
    joints = [
        constraints.applied_to(replace(joint, max_effort=efforts.get(joint.name, joint.max_effort)))
        for body in bodies
        for joint in joints_of(body, link_names, joint_names)
    ]
    sites = _sites(bodies, scene)
    room = max(0, MAX_TREE_JOINTS - len(joints))
    if len(sites) > room:
        notes.append(f"Of {len(sites)} sites, only {room} can be tips.")
    for site in sites[:room]:
        link = link_names.new(f"{site.name}_site" if site.name in link_names else site.name)
        joints.append(fixed_joint(site.body.name, link, site.pose, joint_names))
    check_tree(joints)

    free = tuple(body.name for body in bodies if body.is_free)
    held = [
        (joint.name, f"The free joint of {quoted(joint.child)} is held where the file has it.")
        for joint in joints
        if joint.child in free
    ]
    tree, obstacles = _with_geoms_and_masses(joints, bodies, scene, notes)
    doubts = (*held, *constraints.doubts())
    return RobotModel(
        "MJCF", root.given("model"), tree, doubts, (*notes, *constraints.notes), free, obstacles
    )


def _robots_in(scene: Scene) -> tuple[list[Body], list[str]]:
    """The bodies of each tree under the world that has a joint, and notes on what else there is."""
    bodies = scene.bodies[1:]
    top: dict[Body | None, Body] = {}
    for body in bodies:
        top[body] = top.get(body.parent, body)
    jointed = {top[body] for body in bodies if body.joints}
    robots = [body for body in bodies if top[body] in jointed]
    if not robots and scene.deformables:
        raise InputError(scene.deformables[0].where, "is deformable, and pykin reads only rigid bodies.")
    if (count := sum(len(body.joints) or 1 for body in robots)) > MAX_TREE_JOINTS:
        raise InputError(
            "Robot", f"{count} joints are too many. The limit for a whole file is {MAX_TREE_JOINTS}."
        )
    notes = [f"{tag.where}: is deformable, and was left out." for tag in scene.deformables[:1]]
    return robots, notes


def _name_everything(scene: Scene) -> tuple[Names, Names]:
    """Gives a name to each body and joint that has none. The result has those of links, and of joints."""
    joints = [joint for body in scene.bodies for joint in body.joints]
    link_names, joint_names = Names(scene.bodies), Names(joints)
    for number, body in enumerate(scene.bodies):
        body.name = body.name or link_names.new(f"body{number}")
    for number, joint in enumerate(joints, 1):
        joint.name = joint.name or joint_names.new(f"joint{number}")
    return link_names, joint_names


def _sites(bodies: Sequence[Body], scene: Scene) -> list[Part]:
    """The sites with a name. Those that only guide a tendon come last, as there may be thousands."""
    guides = {scope.name(tag, "site") for tendon, scope in scene.section("tendon") for tag in tendon.children}
    named = [site for body in bodies for site in body.sites if site.name]
    Names(named)  # It raises if two sites share a name.
    return sorted(named, key=lambda site: site.name in guides)


def _with_geoms_and_masses(
    joints: Sequence[TreeJoint], bodies: list[Body], scene: Scene, notes: list[str]
) -> tuple[Tree, tuple[Obstacle, ...]]:
    """The whole tree, and the obstacles. It adds to `notes` on what could not be read."""
    world = scene.bodies[0]
    paired = {scope.name(tag, key) for tag, scope in scene.section("contact") for key in ("geom1", "geom2")}
    first_joints = [joint for body in bodies if body.parent is world for joint in body.joints]
    moving = set(bodies)
    # A mocap body is a target that the user moves about, and no fixture.
    fixed = [
        body for body in scene.bodies if body not in moving and not any(b.is_mocap for b in body.lineage())
    ]
    # Where a joint stands directly on the world, the world is the robot's base.
    solid = [world, *bodies] if first_joints else bodies
    around = [
        geom
        for body in fixed
        for geom in body.geoms
        if collides(geom, paired - {""}) and not (body is world and is_a_stand(geom, first_joints))
    ]
    apart = set(around)
    colliding = [g for body in solid for g in body.geoms if collides(g, paired - {""}) and g not in apart]
    shown = [geom for body in solid for geom in shown_geoms(body) if geom not in apart]
    tree = Tree(
        tuple(joints),
        visuals=readable(shown or colliding, visual_of, "visual", "drawn", notes),
        collisions=readable(colliding, shape_of, "collision shape", "used", notes),
        inertias=_inertias(bodies, scene, notes),
    )
    return tree, obstacles_of(around, notes)


def _inertias(bodies: list[Body], scene: Scene, notes: list[str]) -> tuple[Inertia, ...]:
    try:
        factor = total_mass_factor(scene.bodies, scene.bodies[0].model.compiler)
    except InputError as error:
        notes.append(f"No mass can be used, since settotalmass needs them all. {error}")
        return ()
    return tuple(times(each, factor) for each in readable(bodies, inertia_of, "inertia", "used", notes))
