<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/dipole/shaders">
    <file>scene.vert</file>
    <file>scene.frag</file>
  </gresource>
</gresources>
