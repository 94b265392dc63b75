// The tag that precedes a protobuf field of the given number, for each wire type.
export const varint = (field: number) => field << 3;
export const fixed64 = (field: number) => (field << 3) | 1;
export const nested = (field: number) => (field << 3) | 2;
