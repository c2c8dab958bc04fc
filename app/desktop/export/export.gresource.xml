<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/dipole/Dipole/export">
    <file preprocess="xml-stripblanks">dialog.ui</file>
  </gresource>
</gresources>
