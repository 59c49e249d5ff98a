/**
 * Removing what the server never loads from the private environment: CasADi's optimisers and headers, and
 * SymPy's tests.
 */
import { type Host, pathsOf } from "./host";

const PACKAGES = "import sysconfig; print(sysconfig.get_path('platlib'))";
const SOLVE = `import lumpwise, lumpwise.simulation as s; s.simulate(lumpwise.parse("x' = 1 - x"), until=1)`;

const UNUSED = /^(casadi\/include|sympy\/(\w+\/)*tests)$/;
// Which libraries the solver is linked to is known for Linux only.
const UNUSED_ON_LINUX = /^casadi\/lib(?!casadi(_integrator_cvodes|_sundials_common|_linsol_\w+)?\.)[^/]+$/;

/** Whether the solver still works afterwards. If not, CasADi must be installed again. */
export async function trim(host: Host, python: string): Promise<boolean> {
  const ask = (code: string) => host.run({ command: python, args: ["-I", "-c", code] });
  const paths = pathsOf(host);
  const packages = (await ask(PACKAGES)).output.trim();
  for (const library of ["casadi", "sympy"]) {
    for (const inside of await host.list(paths.join(packages, library))) {
      const name = [library, ...inside.split(paths.sep)].join("/");
      if (UNUSED.test(name) || (host.platform === "linux" && UNUSED_ON_LINUX.test(name))) {
        // One that cannot be removed only takes room.
        await host.remove(paths.join(packages, library, inside)).catch(() => undefined);
      }
    }
  }
  return (await ask(SOLVE)).ok;
}
