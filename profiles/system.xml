<?xml version="1.0" encoding="UTF-8"?>
<!-- What the program ships with. The user's profile lies over this one. -->
<Presage>
  <Logger>
    <LEVEL>warn</LEVEL>
  </Logger>
  <Selector>
    <SUGGESTIONS>6</SUGGESTIONS>
    <REPEAT_SUGGESTIONS>no</REPEAT_SUGGESTIONS>
  </Selector>
</Presage>
