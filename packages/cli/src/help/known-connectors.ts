import type { ConnectorDescription } from "@vecferry/locator";
import { Command } from "commander";
import { pluginFlag } from "../program.ts";
import { printable } from "../terminal/printable.ts";

/** The build draws this from the schemas of the built-in connectors, so that help need not load them. */
declare const CONNECTORS: ConnectorDescription[];

/** The connectors that the help describes. If the arguments ask for help and name plug-ins, it loads those. */
export async function connectorsForHelp(args: string[]): Promise<ConnectorDescription[]> {
  const command = new Command().addOption(pluginFlag()).exitOverride();
  const { operands, unknown } = command.parseOptions(args);
  const { plugin } = command.opts<{ plugin?: string[] }>();

  const wantsHelp =
    (operands[0] ?? "help") === "help" || unknown.some((arg) => ["-h", "--help"].includes(arg));
  if (!plugin || !wantsHelp) return CONNECTORS;

  try {
    const { describeConnectors, loadPlugins } = await import("@vecferry/locator");
    await loadPlugins(plugin);
    return await describeConnectors();
  } catch (error) {
    return command.error(printable(`Error: ${(error as Error).message}`));
  }
}
