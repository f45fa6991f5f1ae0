<?xml version="1.0" encoding="UTF-8"?>
<solution xmlns="http://sndlib.zib.de/solution" version="1.0">
  <linkConfigurations>
    <linkConfiguration linkId="AB">
      <installedModule>
        <capacity>10</capacity>
        <installCount>2</installCount>
      </installedModule>
    </linkConfiguration>
    <linkConfiguration linkId="AC">
      <installedModule>
        <capacity>10</capacity>
        <installCount>1</installCount>
      </installedModule>
    </linkConfiguration>
    <linkConfiguration linkId="BC">
      <installedModule>
        <capacity>10</capacity>
        <installCount>2</installCount>
      </installedModule>
    </linkConfiguration>
  </linkConfigurations>
  <demandRoutings state="NOS">
    <demandRouting demandId="D1">
      <flowPath>
        <flowPathValue>10</flowPathValue>
        <routingPath>
          <linkId>AB</linkId>
          <linkId>BC</linkId>
        </routingPath>
      </flowPath>
      <flowPath>
        <flowPathValue>4</flowPathValue>
        <routingPath>
          <linkId>AC</linkId>
        </routingPath>
      </flowPath>
    </demandRouting>
  </demandRoutings>
</solution>
