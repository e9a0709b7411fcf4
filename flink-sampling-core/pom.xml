<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.github.flinksampling</groupId>
    <artifactId>flink-sampling-parent</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>flink-sampling-core</artifactId>
  <description>Samplers and estimators in plain Java</description>

  <properties>
    <module.name>io.github.flinksampling.core</module.name>
    <unpublished>false</unpublished>
    <tests.compiler>-XX:TieredStopAtLevel=4</tests.compiler>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-math3</artifactId>
      <version>3.6.1</version>
    </dependency>
  </dependencies>
</project>
