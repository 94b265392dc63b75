export interface Arming {
  /** How many requests it strikes; 1 by default, `Infinity` for all. */
  times?: number;
  /** How many requests pass unharmed first. */
  skip?: number;
}

export interface ArmedFaults<Fault, Request> {
  arm(fault: Fault, arming?: Arming & { when?: (request: Request) => boolean }): void;
  disarm(): void;
  /** The fault for this request, if any. Faults that match the same requests strike in the order of arming. */
  take(request: Request): Fault | undefined;
  readonly struck: number;
}

export function createArmedFaults<Fault, Request = void>(): ArmedFaults<Fault, Request> {
  let armed: { fault: Fault; times: number; skip: number; when(request: Request): boolean }[] = [];
  let struck = 0;

  return {
    arm(fault, { times = 1, skip = 0, when = () => true } = {}) {
      armed.push({ fault, times, skip, when });
    },
    disarm() {
      armed = [];
    },
    take(request) {
      const next = armed.find(({ times, when }) => times > 0 && when(request));
      if (!next || next.skip-- > 0) return undefined;

      next.times--;
      struck++;
      return next.fault;
    },
    get struck() {
      return struck;
    },
  };
}

/** Gives a proxy the controls of its faults. */
export function withFaults<Proxy extends object, Fault, Request>(
  proxy: Proxy,
  faults: ArmedFaults<Fault, Request>,
): Proxy & Omit<ArmedFaults<Fault, Request>, "take"> {
  const armable = Object.assign(proxy, { arm: faults.arm, disarm: faults.disarm, struck: 0 });
  return Object.defineProperty(armable, "struck", { get: () => faults.struck });
}
