<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-dipole-study">
    <comment>Dipole study</comment>
    <sub-class-of type="application/x-hdf"/>
    <icon name="org.dipole.Dipole"/>
    <glob pattern="*.dipole"/>
  </mime-type>
  <mime-type type="text/x-wfdb-header">
    <comment>WFDB record</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.hea"/>
  </mime-type>
  <mime-type type="application/x-edf">
    <comment>EDF recording</comment>
    <glob pattern="*.edf"/>
  </mime-type>
  <!-- Bitmap fonts have the same extension, so the content decides. -->
  <mime-type type="application/x-bdf">
    <comment>BDF recording</comment>
    <magic priority="60">
      <match type="string" offset="0" value="\xffBIOSEMI"/>
    </magic>
    <glob pattern="*.bdf"/>
  </mime-type>
  <mime-type type="application/x-scp-ecg">
    <comment>SCP-ECG recording</comment>
    <magic priority="60">
      <match type="string" offset="16" value="SCPECG"/>
    </magic>
    <glob pattern="*.scp"/>
  </mime-type>
  <mime-type type="application/x-ishne-holter">
    <comment>ISHNE Holter recording</comment>
    <magic priority="60">
      <match type="string" offset="0" value="ISHNE1.0"/>
    </magic>
  </mime-type>
  <mime-type type="application/x-ecg+xml">
    <comment>ECG in XML</comment>
    <sub-class-of type="application/xml"/>
    <magic priority="80">
      <match type="string" offset="0:512" value="&lt;AnnotatedECG"/>
      <match type="string" offset="0:512" value="&lt;RestingECG"/>
      <match type="string" offset="0:512" value="&lt;restingecgdata"/>
    </magic>
  </mime-type>
</mime-info>
