import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { installOnce, runInstaller } from "../servers/install-cache.ts";
import { isListening, LOOPBACK } from "../servers/ports.ts";
import { type ServerProcess, startServerProcess } from "../servers/server-process.ts";

const VERSION = "3.9.5";

/** ZooKeeper leaves it to its users to provide the last two. */
const ARTIFACTS = [
  `org.apache.zookeeper:zookeeper:${VERSION}`,
  "io.dropwizard.metrics:metrics-core:4.1.12.1",
  "org.xerial.snappy:snappy-java:1.1.10.5",
];

const COPY_DEPENDENCIES = "org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies";

/** Starts the ZooKeeper that replicated tables need. It is installed with Maven on first use, and runs on Java. */
export async function startZooKeeper(): Promise<ServerProcess<"client">> {
  const installation = await installOnce(`zookeeper-${VERSION}`, install);

  return startServerProcess("ZooKeeper", ["client"], async ({ folder, ports }) => {
    const configFile = join(folder, "zoo.cfg");
    const config = [
      `dataDir=${join(folder, "data")}`,
      `clientPort=${ports.client}`,
      `clientPortAddress=${LOOPBACK}`,
      "admin.enableServer=false",
      "forceSync=no",
      "preAllocSize=1024",
      "maxSessionTimeout=120000",
    ];
    await writeFile(configFile, config.join("\n"));

    const java = ["-Xmx256m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"];
    const program = [
      "-cp",
      join(installation, "lib", "*"),
      "org.apache.zookeeper.server.ZooKeeperServerMain",
    ];
    return {
      command: "java",
      args: [...java, ...program, configFile],
      isReady: () => isListening(ports.client),
    };
  });
}

async function install(folder: string): Promise<void> {
  const dependencies = ARTIFACTS.map((artifact) => {
    const [group, name, version] = artifact.split(":");
    return `<dependency><groupId>${group}</groupId><artifactId>${name}</artifactId><version>${version}</version></dependency>`;
  });

  const project = join(folder, "pom.xml");
  await writeFile(
    project,
    `<project>
      <modelVersion>4.0.0</modelVersion>
      <groupId>vecferry</groupId><artifactId>test-zookeeper</artifactId><version>1</version>
      <dependencies>${dependencies.join("")}</dependencies>
    </project>`,
  );

  await runInstaller(
    "mvn",
    [
      "--quiet",
      "--batch-mode",
      "--file",
      project,
      COPY_DEPENDENCIES,
      `-DoutputDirectory=${join(folder, "lib")}`,
    ],
    "Maven could not install ZooKeeper. This test needs Java, mvn on PATH and access to Maven Central.",
  );
}
