import { join } from "node:path";
import { findOnPath } from "./binary.ts";
import { installOnce, runInstaller } from "./install-cache.ts";

const MICROMAMBA_GUIDE = "https://mamba.readthedocs.io/en/latest/installation/micromamba-installation.html";

/**
 * Installs pinned programs from conda-forge, such as `"rclone==1.73.3"`, on first use, and returns the folder of
 * their commands. `alternative` ends the error message, and says how to do without the installation.
 */
export async function installCondaPackages(pins: readonly string[], alternative: string): Promise<string> {
  const wanted = pins.join(" and ");

  const home = await installOnce(`conda-${pins.join("-").replaceAll("==", "-")}`, (folder, finalFolder) => {
    const micromamba = findOnPath("micromamba");
    if (!micromamba) {
      throw new Error(
        `This test installs ${wanted} from conda-forge, and needs micromamba on PATH for that. Get it as ${MICROMAMBA_GUIDE} describes, or ${alternative}.`,
      );
    }

    // The programs have their own location written into them, which must be the one that the folder is renamed to.
    const place = ["--prefix", join(folder, "env"), "--relocate-prefix", join(finalFolder, "env")];
    const channel = ["--override-channels", "--channel", "conda-forge"];
    const remedy = `micromamba could not install ${wanted}. Give it access to conda-forge, or ${alternative}.`;
    return runInstaller(micromamba, ["create", "--yes", "--quiet", ...place, ...channel, ...pins], remedy);
  });

  return join(home, "env", "bin");
}
