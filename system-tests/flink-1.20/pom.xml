<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.github.flinksampling</groupId>
    <artifactId>flink-sampling-parent</artifactId>
    <version>0.3.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>flink-sampling-system-tests-flink-1.20</artifactId>
  <name>flink-sampling: System tests on Flink 1.20</name>
  <description>The system tests on Flink 1.20, with the operators jar that was built against 2.x</description>

  <properties>
    <module.name>io.github.flinksampling.systemtests.flink120</module.name>
    <flink.version>1.20.5</flink.version>
    <!-- The profile "slow" runs every suite. -->
    <tests.included>LinkageTest, RecordedSavepointsTest, SeededOutputTest</tests.included>
    <maven.install.skip>true</maven.install.skip>
    <!-- The sources are checked in the module that owns them. -->
    <spotless.skip>true</spotless.skip>
    <checkstyle.skip>true</checkstyle.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.github.flinksampling</groupId>
      <artifactId>flink-sampling-operators</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.github.flinksampling</groupId>
      <artifactId>flink-sampling-core</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.github.flinksampling</groupId>
      <artifactId>flink-sampling-operators</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.apache.flink</groupId>
      <artifactId>flink-streaming-java</artifactId>
      <version>${flink.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.apache.flink</groupId>
      <artifactId>flink-clients</artifactId>
      <version>${flink.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.apache.flink</groupId>
      <artifactId>flink-statebackend-rocksdb</artifactId>
      <version>${flink.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-jdk14</artifactId>
      <version>${slf4j.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <testSourceDirectory>../src/test/java</testSourceDirectory>
    <testResources>
      <testResource>
        <directory>../src/test/resources</directory>
      </testResource>
    </testResources>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <executions>
          <execution>
            <id>default-testCompile</id>
            <configuration>
              <compileSourceRoots>
                <root>${project.basedir}/../src/test/java</root>
                <root>${project.basedir}/../../flink-sampling-operators/src/test/java</root>
              </compileSourceRoots>
              <!-- The shared cluster is compiled again, since the signature that submits a job differs. -->
              <testIncludes>
                <testInclude>**/system/**</testInclude>
                <testInclude>**/testing/Cluster.java</testInclude>
              </testIncludes>
              <!-- These reach into the state backends of 2.x, and test nothing that depends on the version. -->
              <testExcludes>
                <testExclude>**/harness/**</testExclude>
              </testExcludes>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <includes>
            <include>${tests.included}</include>
          </includes>
          <systemPropertyVariables>
            <expected.flink.version>${flink.version}</expected.flink.version>
            <java.util.logging.config.file>${maven.multiModuleProjectDirectory}/system-tests/src/test/resources/logging.properties</java.util.logging.config.file>
          </systemPropertyVariables>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <id>slow</id>
      <properties>
        <tests.included>*Test</tests.included>
      </properties>
    </profile>
  </profiles>
</project>
