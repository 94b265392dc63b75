// `npm run build:wheel`: prints the path of the wheel.
import { buildWheel } from "./wheel.mjs";

console.log(await buildWheel());
