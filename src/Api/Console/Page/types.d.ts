// What the pages read from the service. /openapi/v1.json describes these in full.

export interface View {
  title: string;
  content: import("./dom.js").Child[];
}

export interface Page<Item> {
  items: Item[];
  next: string | null;
}

export interface Period {
  start: string;
  end: string;
}

export interface Overview {
  now: string;
  feeders: number;
  feedersOverLimit: number;
  sessions: number;
  sessionsAtRisk: number;
  shortfallKwh: number;
  evKw: number;
  alertsInLastDay: number;
  rejectionsInLastDay: number;
}

export interface Feeder {
  feederId: string;
  zone?: string;
  maxKw?: number;
  children: number;
  sessions: number;
  sessionsAtRisk: number;
  evKw: number;
  baseKw: number;
  headroomKw?: number;
  useNow?: number;
  useAhead?: number;
  isOverLimit: boolean;
}

export interface FeederDetail extends Feeder {
  path: string[];
  limits: { limitId: string; periods: { start: string; end?: string; maxKw?: number; minKw?: number }[] }[];
  load: (Period & { evKw: number; baseKw: number; minKw?: number; maxKw?: number })[];
  prices: (Period & { pricePerMwh: number })[];
  currency?: string;
}

export interface Session {
  sessionId: string;
  state: "active" | "ended";
  chargerId?: string;
  feederId?: string;
  arrival?: string;
  departure?: string;
  endedAt?: string;
  maxPowerKw?: number;
  minEnergyKwh?: number;
  assumed: ("departure" | "minEnergyKwh")[];
  isFull: boolean;
  isExpired: boolean;
  deliveredKwh: number;
  setpointKw: number;
  shortfallKwh: number;
  shortfallCause?: "stay" | "feeder" | "unknown-feeder" | "charger";
  bottleneckFeederId?: string;
}

export interface Setpoint {
  revision: number;
  issuedAt: string;
  periods: (Period & { powerKw: number })[];
  reason: string;
  plan?: { planId: number; plannedAt: string; inputRevision: number };
  limit?: { feederId: string; limitId?: string; headroomKw?: number };
}

export interface Flexibility {
  start: string;
  slotMinutes: number;
  envelope: { minKw: number[]; maxKw: number[]; minCumulativeKwh: number[]; maxCumulativeKwh: number[] };
}

export interface Bid extends Flexibility {
  zone: string;
  kind: string;
  revision: number;
  currency: string;
  deliveryDay?: string;
  forecastPerMwh: number[];
  baselineKw: number[];
  curves: { start: string; points: { pricePerMwh: number; powerKw: number }[] }[];
}

export interface Alert {
  kind: string;
  raisedAt: string;
  detail: string;
  feederId?: string;
  sessionId?: string;
}

export interface Rejection {
  name: string;
  rejectedAt: string;
  errors: { field: string; reason: string }[];
  body: string;
}
