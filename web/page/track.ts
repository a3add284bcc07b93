// A sound and its place.

export const ORBIT_SECONDS = 8;
const [NEAREST, FARTHEST] = [0.3, 10];

export interface Track {
  readonly name: string;
  readonly sound: AudioBuffer;
  /** Degrees, positive to the left. If it circles, this is where it is at time 0. */
  azimuth: number;
  elevation: number;
  metres: number;
  circles: boolean;
}

export function radians(degrees: number): number {
  return (degrees * Math.PI) / 180;
}

/** From -180 to 180. */
export function azimuthAt(track: Track, seconds: number): number {
  const degrees = track.azimuth + (track.circles ? (360 * seconds) / ORBIT_SECONDS : 0);
  return degrees - 360 * Math.round(degrees / 360);
}

/** Has it stand there from now on. */
export function standAt(track: Track, azimuth: number): void {
  [track.azimuth, track.circles] = [azimuth, false];
}

/** Has it circle from where it is at this time. */
export function circleFrom(track: Track, seconds: number): void {
  track.azimuth = azimuthAt(track, seconds) - (360 * seconds) / ORBIT_SECONDS;
  track.circles = true;
}

/** On Web Audio's axes. */
export function positionAt(track: Track, seconds: number): [number, number, number] {
  const [azimuth, elevation] = [radians(azimuthAt(track, seconds)), radians(track.elevation)];
  const level = track.metres * Math.cos(elevation);
  return [-level * Math.sin(azimuth), track.metres * Math.sin(elevation), -level * Math.cos(azimuth)];
}

/** Distances are shown from 0 to 1, with equal steps for each doubling. */
export function shareOf(metres: number): number {
  return Math.log(metres / NEAREST) / Math.log(FARTHEST / NEAREST);
}

export function metresAt(share: number): number {
  return NEAREST * (FARTHEST / NEAREST) ** Math.min(1, Math.max(0, share));
}
