<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/dipole/transforms">
    <file>adaptive.json</file>
    <file>ptb.json</file>
    <file>torso-chest.json</file>
    <file>torso-v9.json</file>
    <file>universal.json</file>
  </gresource>
</gresources>
