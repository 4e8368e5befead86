import { S6a0074Player } from './s6a0074/traffic.js';
import { S6a0093Player } from './s6a0093/traffic.js';
import { S6b0728Player } from './s6b0728/traffic.js';
import type { Player, Traffic } from './traffic.js';

/** Each chip's random traffic, by the chip's name. It is apart from `CHIPS` so that only fuzzing loads it. */
export const PLAYERS: Readonly<Record<string, new (traffic: Traffic) => Player>> = {
  s6a0093: S6a0093Player,
  st7093: S6a0093Player,
  s6a0074: S6a0074Player,
  s6b0728: S6b0728Player,
};
