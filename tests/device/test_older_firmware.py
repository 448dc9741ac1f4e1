"""This host with a firmware that knows only images of version 1."""

import shutil

from beltguard import Simulator
from beltguard._micropython import FIRMWARE_FOLDER
from support.axes import EXAMPLES

RELEASED_SLIDE = EXAMPLES.parent / "tests/formats/release-0.1.0/examples/slide.toml"


def test_a_push_of_version_2_says_to_install_and_changes_nothing(cli, tmp_path):
    module = shutil.copytree(FIRMWARE_FOLDER, tmp_path / "beltguard_fw") / "_image.py"
    module.write_text(module.read_text().replace("\nVERSION = const(2)", "\nVERSION = const(1)"))
    with Simulator(firmware=module.parent) as simulator:
        assert cli("push", RELEASED_SLIDE, "--port", simulator.port).status == 0
        result = cli("push", EXAMPLES / "slide.toml", "--port", simulator.port)
        assert (result.status, "Run `beltguard install`" in result.err) == (3, True)
        assert cli("verify", RELEASED_SLIDE, "--port", simulator.port).status == 0
