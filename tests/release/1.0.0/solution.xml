<?xml version="1.0" encoding="UTF-8"?>
<solution xmlns="http://sndlib.zib.de/solution" version="1.0">
  <linkConfigurations>
    <linkConfiguration linkId="AB">
      <installedModule>
        <capacity>2</capacity>
        <installCount>1</installCount>
      </installedModule>
      <installedModule>
        <capacity>10</capacity>
        <installCount>1</installCount>
      </installedModule>
    </linkConfiguration>
    <linkConfiguration linkId="AC" />
    <linkConfiguration linkId="BC" />
    <linkConfiguration linkId="AD" />
    <linkConfiguration linkId="DC" />
  </linkConfigurations>
  <demandRoutings state="NOS">
    <demandRouting demandId="D1">
      <flowPath>
        <flowPathValue>2</flowPathValue>
        <routingPath>
          <linkId>AB</linkId>
        </routingPath>
      </flowPath>
    </demandRouting>
  </demandRoutings>
</solution>
