<?xml version="1.0" encoding="UTF-8"?>
<Presage>
  <Logger>
    <!-- debug, info, warn or error -->
    <LEVEL>info</LEVEL>
  </Logger>
  <Selector>
    <SUGGESTIONS>4</SUGGESTIONS> <!-- my screen is small -->
  </Selector>
</Presage>
