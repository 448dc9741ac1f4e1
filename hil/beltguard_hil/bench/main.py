"""Makes a bare Pico or ESP32 a device under test for `beltguard hil`. It drives no pin and no motor.

Never put it on a machine: it declares flash writes safe at all times.
"""

import sys

from beltguard_fw.controller import Controller
from beltguard_fw.link import Link
from beltguard_fw.testmode import TestMode

controller = Controller(open_to_new_axes=True)
controller.declare_safe()

# Most ESP32 boards have their REPL on a UART, whose speed the link must know. USB needs none.
link = Link(controller, baud=115200 if sys.platform == "esp32" else 0)
TestMode(link)

while True:
    link.poll()
