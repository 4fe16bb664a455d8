<!-- For a robot's own nodes, where they use Cyclone DDS: export CYCLONEDDS_URI=file:///PATH/cyclonedds.xml
     Each takes a well-known port, and calls on all of this host's. They multicast as before. -->
<CycloneDDS>
  <Domain Id="any">
    <Discovery>
      <ParticipantIndex>auto</ParticipantIndex>
      <MaxAutoParticipantIndex>119</MaxAutoParticipantIndex>
      <Peers><Peer address="127.0.0.1"/></Peers>
    </Discovery>
  </Domain>
</CycloneDDS>
