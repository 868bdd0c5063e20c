name: A run on real hardware
description: Tell us what happened on your board and panel, whether it worked or not.
title: "Hardware: "
body:
  - type: input
    id: board
    attributes:
      label: Board and revision
      placeholder: Alchitry Cu V1
    validations:
      required: true
  - type: input
    id: panel
    attributes:
      label: Panel
      description: The part number on its label, and a link to the datasheet if you have one.
    validations:
      required: true
  - type: input
    id: host
    attributes:
      label: Host and driver
      description: For the controller design, the microcontroller, the driver library, the bus width and the write cycle.
  - type: textarea
    id: commands
    attributes:
      label: Commands and versions
      description: The commands you ran, and the output of `dotclock --version` and `dotclock doctor`.
      render: console
    validations:
      required: true
  - type: dropdown
    id: result
    attributes:
      label: Result
      options:
        - The picture is right
        - The picture is wrong
        - The screen is white or dark
        - Programming the board failed
    validations:
      required: true
  - type: textarea
    id: details
    attributes:
      label: Details
      description: >-
        Say what the LEDs did, how long the wires are, and what you had to change, such as the sampling edge.
        Please attach a photo and the build's JSON report, and your panel file or a logic analyser's capture if you have them.
