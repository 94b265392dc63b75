export { type CopyResult, copy } from "./copy.ts";
export type { Engine, EngineWork, Recipe, SplitProgress } from "./engine.ts";
export type { CopyOptions, VerifyOptions } from "./options.ts";
export type { Progress } from "./progress.ts";
export type { RejectedRow } from "./rejects-file.ts";
export { type RunSplitOptions, runSplit } from "./run-split.ts";
export type { Transform } from "./transform.ts";
export { describeVerification, type Findings, type Verification } from "./verification.ts";
export { verify } from "./verify.ts";
