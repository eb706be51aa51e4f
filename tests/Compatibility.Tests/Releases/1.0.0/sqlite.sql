PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE IF NOT EXISTS "__EFMigrationsHistory" (
    "migration_id" TEXT NOT NULL CONSTRAINT "pk___ef_migrations_history" PRIMARY KEY,
    "product_version" TEXT NOT NULL
);
INSERT INTO __EFMigrationsHistory VALUES('20261224110614_Initial','10.0.15');
CREATE TABLE IF NOT EXISTS "access_keys" (
    "id" TEXT NOT NULL CONSTRAINT "pk_access_keys" PRIMARY KEY,
    "hash" TEXT NOT NULL,
    "role" TEXT NOT NULL,
    "charger_id" TEXT NULL,
    "created_at" INTEGER NOT NULL,
    "revoked_at" INTEGER NULL
);
INSERT INTO access_keys VALUES('8284fe0c548b','e12ff77d3bcdaa5b1b27df0caa821cbfa9f21c0d21d7e0b22ac5baa1f474420b','Administrator',NULL,639337379028918739,NULL);
INSERT INTO access_keys VALUES('e0fdee47334f','8a9b3a597624dac018ff691ac2d75336d8aa9a9d29b0e7792fb2f99788596ad3','GridOperator',NULL,639337379087180360,NULL);
INSERT INTO access_keys VALUES('02060f9b2dc0','4281caa533a271bfcf1163c87800a9255483d0b0f495dbadaea71d73c4882de9','Market',NULL,639337379142522684,NULL);
INSERT INTO access_keys VALUES('764bf2f7dce4','2bc8d4afe6fe1dd74ef75892fad82a1e8b422d14292bfe2242abb0526e330a12','Viewer',NULL,639337379228623546,NULL);
INSERT INTO access_keys VALUES('92dc635a0bb9','491177f2b52295a7e0b1d9090fc98985acb1cafb20ca2e86df8c64db9276452d','Charger',NULL,639337379334076609,NULL);
INSERT INTO access_keys VALUES('a2904b9f3644','343562918d582da41f4e1b2a84a50db0a6e489a7f4b927e5451e1ce74d27d2b9','Charger','cp-1',639337379431389252,NULL);
INSERT INTO access_keys VALUES('0cd9bc4d0d6c','4b1a885036850e0fd16322688ef185b291ad80f7f1c505da1190dc55f35380de','Administrator',NULL,639337379530054094,639337379625773021);
CREATE TABLE IF NOT EXISTS "alerts" (
    "id" INTEGER NOT NULL CONSTRAINT "pk_alerts" PRIMARY KEY AUTOINCREMENT,
    "kind" TEXT NOT NULL,
    "raised_at" INTEGER NOT NULL,
    "detail" TEXT NOT NULL,
    "feeder_id" TEXT NULL,
    "session_id" TEXT NULL,
    "is_published" INTEGER NOT NULL
);
INSERT INTO alerts VALUES(1,'unknown-feeder',639040932000000000,'It waits at 0 kW: feeder ''nowhere'' is unknown or has no path to a root.','nowhere','lost',1);
INSERT INTO alerts VALUES(2,'shortfall',639040932000000000,'It will leave 10 kWh short: feeder ''Sjøgata 1/B'' has too little headroom.','Sjøgata 1/B','short',1);
INSERT INTO alerts VALUES(3,'shortfall',639040938000000000,'It will leave 3.22 kWh short: it takes less power than it is offered.',NULL,'confirming',1);
CREATE TABLE IF NOT EXISTS "bids" (
    "zone" TEXT NOT NULL,
    "kind" TEXT NOT NULL,
    "revision" INTEGER NOT NULL,
    "delivery_day" TEXT NULL,
    "built_at" INTEGER NOT NULL,
    "json" TEXT NOT NULL,
    "is_published" INTEGER NOT NULL,
    CONSTRAINT "pk_bids" PRIMARY KEY ("zone", "kind")
);
INSERT INTO bids VALUES('NO1','rolling',2,NULL,639040938000000000,'{"zone":"NO1","kind":"rolling","revision":2,"currency":"NOK","start":"2026-01-15T17:00:00Z","slotMinutes":15,"forecastPerMwh":[400.25,400.25,400.25,400.25,400.25,400.25,400.25,400.25,400.25,400.25,400.25,400.25,400.25,400.25,400.25,400.25,400.25,400.25,400.25,400.25,450.25,450.25,450.25,450.25,450.25,450.25,450.25,450.25,450.25,450.25,450.25,450.25,450.25,450.25,450.25,450.25,450.25,450.25,450.25,450.25,500.25,500.25,500.25,500.25,500.25,500.25,500.25,500.25,500.25,500.25,500.25,500.25,500.25,500.25,500.25,500.25,500.25,500.25,500.25,500.25,550.25,550.25,550.25,550.25,550.25,550.25,550.25,550.25,550.25,550.25,550.25,550.25,550.25,550.25,550.25,550.25,550.25,550.25,550.25,550.25,600.25,600.25,600.25,600.25,600.25,600.25,600.25,600.25,600.25,600.25,600.25,600.25,600.25,600.25,600.25,600.25],"baselineKw":[17.983,46.801,46.801,46.801,46.801,46.801,46.801,30.801,19.801,19.801,18.401,8.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0],"envelope":{"minKw":[2.133666,16.401,16.401,16.401,16.401,16.401,16.401,16.401,8.401,8.401,8.401,8.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0],"maxKw":[17.983,49.183666,49.183666,49.183666,49.183666,49.183666,49.183666,49.183666,33.183666,33.183666,33.183666,33.183666,22.183666,22.183666,22.183666,22.183666,22.183666,22.183666,22.183666,22.183666,22.183666,22.183666,22.183666,22.183666,22.183666,22.183666,22.183666,22.183666,22.183666,22.183666,22.183666,22.183666,3.783666,3.783666,3.783666,3.783666,3.783666,3.783666,3.783666,3.783666,3.783666,3.783666,3.783666,3.783666,3.783666,3.783666,3.783666,3.783666,3.783666,3.783666,3.783666,3.783666,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0],"minCumulativeKwh":[0.533417,6.467,13.56725,20.6675,27.76775,34.868,41.96825,49.0685,52.16875,55.269,58.36925,61.4695,61.81975,62.17,62.52025,62.8705,63.22075,63.571,63.92125,64.2715,64.62175,65.238667,67.438917,69.639167,71.839417,75.706333,80.656583,85.606833,90.557083,95.507333,100.457583,105.407833,105.758083,106.108333,106.458583,106.808833,107.159083,107.509333,107.859583,108.209833,108.560083,108.910333,109.260583,109.610833,109.961083,110.311333,110.661583,111.011833,111.362083,111.712333,112.062583,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085],"maxCumulativeKwh":[4.49575,16.196,27.89625,39.5965,51.29675,62.997,74.69725,82.3975,87.34775,92.298,96.89825,98.9985,99.34875,99.699,100.04925,100.3995,100.74975,101.1,101.45025,101.8005,102.15075,102.501,102.85125,103.2015,103.55175,103.902,104.25225,104.6025,104.95275,105.303,105.65325,106.0035,106.35375,106.704,107.05425,107.4045,107.75475,108.105,108.45525,108.8055,109.15575,109.506,109.85625,110.2065,110.55675,110.907,111.25725,111.6075,111.95775,112.308,112.65825,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085,113.0085]},"curves":[{"start":"2026-01-15T17:00:00Z","points":[{"pricePerMwh":-500,"powerKw":17.983},{"pricePerMwh":400.25,"powerKw":2.133666}]},{"start":"2026-01-15T17:15:00Z","points":[{"pricePerMwh":-500,"powerKw":49.183666},{"pricePerMwh":400.25,"powerKw":16.401}]},{"start":"2026-01-15T17:30:00Z","points":[{"pricePerMwh":-500,"powerKw":49.183666},{"pricePerMwh":400.25,"powerKw":16.401}]},{"start":"2026-01-15T17:45:00Z","points":[{"pricePerMwh":-500,"powerKw":49.183666},{"pricePerMwh":400.25,"powerKw":16.401}]},{"start":"2026-01-15T18:00:00Z","points":[{"pricePerMwh":-500,"powerKw":49.183666},{"pricePerMwh":400.25,"powerKw":16.401}]},{"start":"2026-01-15T18:15:00Z","points":[{"pricePerMwh":-500,"powerKw":49.183666},{"pricePerMwh":400.25,"powerKw":16.401}]},{"start":"2026-01-15T18:30:00Z","points":[{"pricePerMwh":-500,"powerKw":49.183666},{"pricePerMwh":400.25,"powerKw":16.401}]},{"start":"2026-01-15T18:45:00Z","points":[{"pricePerMwh":-500,"powerKw":49.183666},{"pricePerMwh":400.25,"powerKw":16.401}]},{"start":"2026-01-15T19:00:00Z","points":[{"pricePerMwh":-500,"powerKw":33.183666},{"pricePerMwh":400.25,"powerKw":8.401}]},{"start":"2026-01-15T19:15:00Z","points":[{"pricePerMwh":-500,"powerKw":33.183666},{"pricePerMwh":400.25,"powerKw":8.401}]},{"start":"2026-01-15T19:30:00Z","points":[{"pricePerMwh":-500,"powerKw":33.183666},{"pricePerMwh":400.25,"powerKw":8.401}]},{"start":"2026-01-15T19:45:00Z","points":[{"pricePerMwh":-500,"powerKw":33.183666},{"pricePerMwh":400.25,"powerKw":8.401}]},{"start":"2026-01-15T20:00:00Z","points":[{"pricePerMwh":-500,"powerKw":22.183666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-15T20:15:00Z","points":[{"pricePerMwh":-500,"powerKw":22.183666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-15T20:30:00Z","points":[{"pricePerMwh":-500,"powerKw":22.183666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-15T20:45:00Z","points":[{"pricePerMwh":-500,"powerKw":22.183666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-15T21:00:00Z","points":[{"pricePerMwh":-500,"powerKw":22.183666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-15T21:15:00Z","points":[{"pricePerMwh":-500,"powerKw":22.183666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-15T21:30:00Z","points":[{"pricePerMwh":-500,"powerKw":22.183666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-15T21:45:00Z","points":[{"pricePerMwh":-500,"powerKw":22.183666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-15T22:00:00Z","points":[{"pricePerMwh":-500,"powerKw":22.183666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-15T22:15:00Z","points":[{"pricePerMwh":-500,"powerKw":22.183666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-15T22:30:00Z","points":[{"pricePerMwh":-500,"powerKw":22.183666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-15T22:45:00Z","points":[{"pricePerMwh":-500,"powerKw":22.183666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-15T23:00:00Z","points":[{"pricePerMwh":-500,"powerKw":22.183666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-15T23:15:00Z","points":[{"pricePerMwh":-500,"powerKw":22.183666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-15T23:30:00Z","points":[{"pricePerMwh":-500,"powerKw":22.183666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-15T23:45:00Z","points":[{"pricePerMwh":-500,"powerKw":22.183666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-16T00:00:00Z","points":[{"pricePerMwh":-500,"powerKw":22.183666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-16T00:15:00Z","points":[{"pricePerMwh":-500,"powerKw":22.183666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-16T00:30:00Z","points":[{"pricePerMwh":-500,"powerKw":22.183666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-16T00:45:00Z","points":[{"pricePerMwh":-500,"powerKw":22.183666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-16T01:00:00Z","points":[{"pricePerMwh":-500,"powerKw":3.783666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-16T01:15:00Z","points":[{"pricePerMwh":-500,"powerKw":3.783666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-16T01:30:00Z","points":[{"pricePerMwh":-500,"powerKw":3.783666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-16T01:45:00Z","points":[{"pricePerMwh":-500,"powerKw":3.783666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-16T02:00:00Z","points":[{"pricePerMwh":-500,"powerKw":3.783666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-16T02:15:00Z","points":[{"pricePerMwh":-500,"powerKw":3.783666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-16T02:30:00Z","points":[{"pricePerMwh":-500,"powerKw":3.783666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-16T02:45:00Z","points":[{"pricePerMwh":-500,"powerKw":3.783666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-16T03:00:00Z","points":[{"pricePerMwh":-500,"powerKw":3.783666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-16T03:15:00Z","points":[{"pricePerMwh":-500,"powerKw":3.783666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-16T03:30:00Z","points":[{"pricePerMwh":-500,"powerKw":3.783666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-16T03:45:00Z","points":[{"pricePerMwh":-500,"powerKw":3.783666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-16T04:00:00Z","points":[{"pricePerMwh":-500,"powerKw":3.783666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-16T04:15:00Z","points":[{"pricePerMwh":-500,"powerKw":3.783666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-16T04:30:00Z","points":[{"pricePerMwh":-500,"powerKw":3.783666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-16T04:45:00Z","points":[{"pricePerMwh":-500,"powerKw":3.783666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-16T05:00:00Z","points":[{"pricePerMwh":-500,"powerKw":3.783666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-16T05:15:00Z","points":[{"pricePerMwh":-500,"powerKw":3.783666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-16T05:30:00Z","points":[{"pricePerMwh":-500,"powerKw":3.783666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-16T05:45:00Z","points":[{"pricePerMwh":-500,"powerKw":3.783666},{"pricePerMwh":400.25,"powerKw":1.401}]},{"start":"2026-01-16T06:00:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T06:15:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T06:30:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T06:45:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T07:00:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T07:15:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T07:30:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T07:45:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T08:00:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T08:15:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T08:30:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T08:45:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T09:00:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T09:15:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T09:30:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T09:45:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T10:00:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T10:15:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T10:30:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T10:45:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T11:00:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T11:15:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T11:30:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T11:45:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T12:00:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T12:15:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T12:30:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T12:45:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T13:00:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T13:15:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T13:30:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T13:45:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T14:00:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T14:15:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T14:30:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T14:45:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T15:00:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T15:15:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T15:30:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T15:45:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T16:00:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T16:15:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T16:30:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T16:45:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]}],"profiles":[{"name":"p1","powerKw":[17.983,46.801,46.801,46.801,46.801,46.801,46.801,30.801,19.801,19.801,18.401,8.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0]},{"name":"p2","powerKw":[9.467,28.401,28.401,16.401,28.401,28.401,28.401,28.401,19.801,19.801,13.467666,12.401,19.801,19.801,15.467666,8.801,22.183666,19.801,19.801,19.801,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0]}]}',1);
INSERT INTO bids VALUES('NO1','day-ahead',1,'2026-01-16',639040932000000000,'{"zone":"NO1","kind":"day-ahead","revision":1,"currency":"NOK","deliveryDay":"2026-01-16","start":"2026-01-15T23:00:00Z","slotMinutes":15,"forecastPerMwh":[450.25,450.25,450.25,450.25,450.25,450.25,450.25,450.25,450.25,450.25,450.25,450.25,450.25,450.25,450.25,450.25,500.25,500.25,500.25,500.25,500.25,500.25,500.25,500.25,500.25,500.25,500.25,500.25,500.25,500.25,500.25,500.25,500.25,500.25,500.25,500.25,550.25,550.25,550.25,550.25,550.25,550.25,550.25,550.25,550.25,550.25,550.25,550.25,550.25,550.25,550.25,550.25,550.25,550.25,550.25,550.25,600.25,600.25,600.25,600.25,600.25,600.25,600.25,600.25,600.25,600.25,600.25,600.25,600.25,600.25,600.25,600.25,600.25,600.25,600.25,600.25,650.25,650.25,650.25,650.25,650.25,650.25,650.25,650.25,650.25,650.25,650.25,650.25,650.25,650.25,650.25,650.25,650.25,650.25,650.25,650.25],"baselineKw":[1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0],"envelope":{"minKw":[1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0],"maxKw":[1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0],"minCumulativeKwh":[0.35025,0.7005,1.05075,1.401,1.75125,2.1015,2.45175,2.802,3.15225,3.5025,3.85275,4.203,4.55325,4.9035,5.25375,5.604,5.95425,6.3045,6.65475,7.005,7.35525,7.7055,8.05575,8.406,8.75625,9.1065,9.45675,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807],"maxCumulativeKwh":[0.35025,0.7005,1.05075,1.401,1.75125,2.1015,2.45175,2.802,3.15225,3.5025,3.85275,4.203,4.55325,4.9035,5.25375,5.604,5.95425,6.3045,6.65475,7.005,7.35525,7.7055,8.05575,8.406,8.75625,9.1065,9.45675,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807,9.807]},"curves":[{"start":"2026-01-15T23:00:00Z","points":[{"pricePerMwh":-500,"powerKw":1.401}]},{"start":"2026-01-15T23:15:00Z","points":[{"pricePerMwh":-500,"powerKw":1.401}]},{"start":"2026-01-15T23:30:00Z","points":[{"pricePerMwh":-500,"powerKw":1.401}]},{"start":"2026-01-15T23:45:00Z","points":[{"pricePerMwh":-500,"powerKw":1.401}]},{"start":"2026-01-16T00:00:00Z","points":[{"pricePerMwh":-500,"powerKw":1.401}]},{"start":"2026-01-16T00:15:00Z","points":[{"pricePerMwh":-500,"powerKw":1.401}]},{"start":"2026-01-16T00:30:00Z","points":[{"pricePerMwh":-500,"powerKw":1.401}]},{"start":"2026-01-16T00:45:00Z","points":[{"pricePerMwh":-500,"powerKw":1.401}]},{"start":"2026-01-16T01:00:00Z","points":[{"pricePerMwh":-500,"powerKw":1.401}]},{"start":"2026-01-16T01:15:00Z","points":[{"pricePerMwh":-500,"powerKw":1.401}]},{"start":"2026-01-16T01:30:00Z","points":[{"pricePerMwh":-500,"powerKw":1.401}]},{"start":"2026-01-16T01:45:00Z","points":[{"pricePerMwh":-500,"powerKw":1.401}]},{"start":"2026-01-16T02:00:00Z","points":[{"pricePerMwh":-500,"powerKw":1.401}]},{"start":"2026-01-16T02:15:00Z","points":[{"pricePerMwh":-500,"powerKw":1.401}]},{"start":"2026-01-16T02:30:00Z","points":[{"pricePerMwh":-500,"powerKw":1.401}]},{"start":"2026-01-16T02:45:00Z","points":[{"pricePerMwh":-500,"powerKw":1.401}]},{"start":"2026-01-16T03:00:00Z","points":[{"pricePerMwh":-500,"powerKw":1.401}]},{"start":"2026-01-16T03:15:00Z","points":[{"pricePerMwh":-500,"powerKw":1.401}]},{"start":"2026-01-16T03:30:00Z","points":[{"pricePerMwh":-500,"powerKw":1.401}]},{"start":"2026-01-16T03:45:00Z","points":[{"pricePerMwh":-500,"powerKw":1.401}]},{"start":"2026-01-16T04:00:00Z","points":[{"pricePerMwh":-500,"powerKw":1.401}]},{"start":"2026-01-16T04:15:00Z","points":[{"pricePerMwh":-500,"powerKw":1.401}]},{"start":"2026-01-16T04:30:00Z","points":[{"pricePerMwh":-500,"powerKw":1.401}]},{"start":"2026-01-16T04:45:00Z","points":[{"pricePerMwh":-500,"powerKw":1.401}]},{"start":"2026-01-16T05:00:00Z","points":[{"pricePerMwh":-500,"powerKw":1.401}]},{"start":"2026-01-16T05:15:00Z","points":[{"pricePerMwh":-500,"powerKw":1.401}]},{"start":"2026-01-16T05:30:00Z","points":[{"pricePerMwh":-500,"powerKw":1.401}]},{"start":"2026-01-16T05:45:00Z","points":[{"pricePerMwh":-500,"powerKw":1.401}]},{"start":"2026-01-16T06:00:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T06:15:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T06:30:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T06:45:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T07:00:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T07:15:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T07:30:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T07:45:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T08:00:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T08:15:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T08:30:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T08:45:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T09:00:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T09:15:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T09:30:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T09:45:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T10:00:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T10:15:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T10:30:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T10:45:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T11:00:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T11:15:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T11:30:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T11:45:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T12:00:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T12:15:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T12:30:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T12:45:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T13:00:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T13:15:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T13:30:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T13:45:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T14:00:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T14:15:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T14:30:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T14:45:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T15:00:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T15:15:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T15:30:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T15:45:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T16:00:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T16:15:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T16:30:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T16:45:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T17:00:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T17:15:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T17:30:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T17:45:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T18:00:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T18:15:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T18:30:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T18:45:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T19:00:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T19:15:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T19:30:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T19:45:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T20:00:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T20:15:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T20:30:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T20:45:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T21:00:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T21:15:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T21:30:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T21:45:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T22:00:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T22:15:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T22:30:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]},{"start":"2026-01-16T22:45:00Z","points":[{"pricePerMwh":-500,"powerKw":0}]}],"profiles":[{"name":"p1","powerKw":[1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,1.401,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0]}],"expectedError":{"days":0}}',1);
CREATE TABLE IF NOT EXISTS "chargers" (
    "charger_id" TEXT NOT NULL CONSTRAINT "pk_chargers" PRIMARY KEY,
    "feeder_id" TEXT NOT NULL,
    "max_power" INTEGER NOT NULL,
    "phases" INTEGER NULL,
    "fallback" INTEGER NOT NULL,
    "occurred_at" INTEGER NOT NULL,
    "revision" INTEGER NOT NULL
);
INSERT INTO chargers VALUES('cp-1','garage',11000000,3,4200000,639039204000000000,4);
INSERT INTO chargers VALUES('cp-idle','garage',3700000,NULL,0,639039204000000000,4);
CREATE TABLE IF NOT EXISTS "feeder_loads" (
    "feeder_id" TEXT NOT NULL CONSTRAINT "pk_feeder_loads" PRIMARY KEY,
    "root_id" TEXT NOT NULL,
    "updated_at" INTEGER NOT NULL,
    "booked" BLOB NOT NULL,
    "sessions" INTEGER NOT NULL,
    "least_room" INTEGER NULL
);
INSERT INTO feeder_loads VALUES('substation','substation',639040938000000000,X'00246cea5854de0800823c9d5954de08483237030000000000823c9d5954de08001ee32f6654de086820ca0200000000001ee32f6654de08003854486854de08bd54ea0100000000003854486854de080052c5606a54de08a8232e01000000000052c5606a54de08006c36796c54de08c80feb0000000000006c36796c54de080086a7916e54de086839bd00000000000086a7916e54de0800a018aa7054de08683080000000000000a018aa7054de0800d865cf8954de08a86015000000000000d865cf8954de0800402a319254de0800093d000000000000402a319254de0800b0c47bc454de08a86015000000000000b0c47bc454de0800a4343c595fde08c05c150000000000',6,23551000);
INSERT INTO feeder_loads VALUES('Sjøgata 1/B','substation',639040932000000000,X'0068cb845754de08003854486854de08404b4c0000000000',1,0);
INSERT INTO feeder_loads VALUES('garage','substation',639040938000000000,X'00246cea5854de08001ee32f6654de08c0d8a70000000000001ee32f6654de08003854486854de08151f420000000000',1,11000000);
INSERT INTO feeder_loads VALUES('street','substation',639040932000000000,X'0068cb845754de08001ee32f6654de0880b14f0100000000001ee32f6654de08003854486854de08809fd50000000000003854486854de080086a7916e54de08c0d8a700000000000086a7916e54de0800a018aa7054de08c0cf6a0000000000',2,8000000);
INSERT INTO feeder_loads VALUES('unrated','unrated',639040932000000000,X'',0,NULL);
CREATE TABLE IF NOT EXISTS "feeders" (
    "feeder_id" TEXT NOT NULL CONSTRAINT "pk_feeders" PRIMARY KEY,
    "parent_id" TEXT NULL,
    "max_rating" INTEGER NULL,
    "min_rating" INTEGER NULL,
    "zone" TEXT NOT NULL,
    "occurred_at" INTEGER NOT NULL,
    "revision" INTEGER NOT NULL
);
INSERT INTO feeders VALUES('substation',NULL,100000000,0,'NO1',639039204000000000,1);
INSERT INTO feeders VALUES('street','substation',40000000,NULL,'default',639039204000000000,1);
INSERT INTO feeders VALUES('garage','substation',22000000,NULL,'default',639039204000000000,1);
INSERT INTO feeders VALUES('Sjøgata 1/B','substation',5000000,NULL,'default',639039204000000000,1);
INSERT INTO feeders VALUES('unrated',NULL,NULL,NULL,'default',639039204000000000,1);
CREATE TABLE IF NOT EXISTS "feeds" (
    "name" TEXT NOT NULL CONSTRAINT "pk_feeds" PRIMARY KEY,
    "revision" INTEGER NOT NULL
);
INSERT INTO feeds VALUES('deliveries',15);
INSERT INTO feeds VALUES('input',16);
INSERT INTO feeds VALUES('plans',5);
CREATE TABLE IF NOT EXISTS "lease_holders" (
    "token" INTEGER NOT NULL CONSTRAINT "pk_lease_holders" PRIMARY KEY AUTOINCREMENT,
    "role" TEXT NOT NULL,
    "process" TEXT NOT NULL,
    "expires_at_ms" INTEGER NOT NULL
);
CREATE TABLE IF NOT EXISTS "limits" (
    "feeder_id" TEXT NOT NULL,
    "limit_id" TEXT NOT NULL,
    "periods" TEXT NOT NULL,
    "occurred_at" INTEGER NOT NULL,
    "revision" INTEGER NOT NULL,
    CONSTRAINT "pk_limits" PRIMARY KEY ("feeder_id", "limit_id")
);
INSERT INTO limits VALUES('street','evening-peak','[{"start":"2026-01-15T17:00:00Z","end":"2026-01-15T21:00:00Z","maxKw":30,"minKw":0}]',639039204000000000,2);
INSERT INTO limits VALUES('substation','default','[{"start":"2026-01-15T17:00:00Z","maxKw":90}]',639039204000000000,2);
CREATE TABLE IF NOT EXISTS "ocpp_stations" (
    "charger_id" TEXT NOT NULL CONSTRAINT "pk_ocpp_stations" PRIMARY KEY,
    "connection_id" TEXT NOT NULL,
    "booted_at" INTEGER NULL,
    "connectors" INTEGER NOT NULL,
    "default_limit" INTEGER NULL
);
INSERT INTO ocpp_stations VALUES('cp-1','96681A13-5CCC-4F20-8259-CC813F428D4A',639040932000000000,1,4140000);
CREATE TABLE IF NOT EXISTS "ocpp_transactions" (
    "session_id" TEXT NOT NULL CONSTRAINT "pk_ocpp_transactions" PRIMARY KEY,
    "charger_id" TEXT NOT NULL,
    "transaction_id" TEXT NOT NULL,
    "connector" INTEGER NULL,
    "plug" INTEGER NULL,
    "tag_digest" TEXT NULL,
    "is_allowed" INTEGER NOT NULL,
    "is_plugged_in" INTEGER NOT NULL,
    "received_at" INTEGER NOT NULL,
    "start_stamp" INTEGER NULL,
    "end_stamp" INTEGER NULL,
    "started_at" INTEGER NOT NULL,
    "ended_at" INTEGER NULL,
    "newest_event_at" INTEGER NOT NULL,
    "sequence" INTEGER NULL,
    "announcements" INTEGER NOT NULL,
    "shares_supply" INTEGER NOT NULL,
    "phases" INTEGER NULL,
    "needs" TEXT NULL,
    "meter" TEXT NOT NULL
);
INSERT INTO ocpp_transactions VALUES('cp-1-1bbb884bba2aeb0a','cp-1','652115812',1,NULL,'139e948362db9335',1,1,639040932000000000,639040932000000000,NULL,639040932000000000,NULL,639040938000000000,NULL,1,0,NULL,NULL,'{"deliveredWh":1500,"start":{"wh":120000,"at":"2026-01-15T17:00:00Z"},"isStartAssumed":false,"last":{"wh":121500,"at":"2026-01-15T17:10:00Z"},"lastStamp":"2026-01-15T17:10:00Z","scale":1,"isRelative":false,"clock":{"lag":"00:00:00","since":"2026-01-15T17:00:00Z","error":"00:00:00"},"impliedWh":0}');
CREATE TABLE IF NOT EXISTS "plans" (
    "id" INTEGER NOT NULL CONSTRAINT "pk_plans" PRIMARY KEY,
    "root_id" TEXT NOT NULL,
    "planned_at" INTEGER NOT NULL,
    "input_revision" INTEGER NOT NULL,
    "sessions" INTEGER NOT NULL,
    "changed" INTEGER NOT NULL,
    "duration" TEXT NOT NULL,
    "lease_token" INTEGER NOT NULL,
    "trace_parent" TEXT NULL
);
INSERT INTO plans VALUES(1,'',639040932000000000,8,1,1,'00:00:00.0528559',1,NULL);
INSERT INTO plans VALUES(2,'substation',639040932000000000,8,5,5,'00:00:00.8820654',1,NULL);
INSERT INTO plans VALUES(3,'substation',639040932000000000,9,6,1,'00:00:00.0882355',1,NULL);
INSERT INTO plans VALUES(4,'substation',639040938000000000,11,6,1,'00:00:00.1870915',1,NULL);
INSERT INTO plans VALUES(5,'substation',639040938000000000,14,6,2,'00:00:00.5589609',1,NULL);
CREATE TABLE IF NOT EXISTS "polls" (
    "name" TEXT NOT NULL CONSTRAINT "pk_polls" PRIMARY KEY,
    "taken_at" INTEGER NOT NULL,
    "state" TEXT NULL
);
CREATE TABLE IF NOT EXISTS "rejections" (
    "id" INTEGER NOT NULL CONSTRAINT "pk_rejections" PRIMARY KEY AUTOINCREMENT,
    "name" TEXT NOT NULL,
    "rejected_at" INTEGER NOT NULL,
    "errors" TEXT NOT NULL,
    "body" TEXT NOT NULL,
    "is_published" INTEGER NOT NULL
);
INSERT INTO rejections VALUES(1,'session-ended',639040938000000000,'[{"field":"occurredAt","reason":"is required"},{"field":"sessionId","reason":"is required"}]','{}',1);
CREATE TABLE IF NOT EXISTS "series_periods" (
    "kind" TEXT NOT NULL,
    "owner_id" TEXT NOT NULL,
    "start" INTEGER NOT NULL,
    "end" INTEGER NOT NULL,
    "value" REAL NOT NULL,
    "occurred_at" INTEGER NOT NULL,
    "currency" TEXT NULL,
    "revision" INTEGER NOT NULL,
    CONSTRAINT "pk_series_periods" PRIMARY KEY ("kind", "owner_id", "start")
);
INSERT INTO series_periods VALUES('BaseLoad','substation',639040932000000000,639041148000000000,12.5,639039204000000000,NULL,3);
INSERT INTO series_periods VALUES('Price','NO1',639040932000000000,639041112000000000,400.25,639040932000000000,'NOK',5);
INSERT INTO series_periods VALUES('Price','NO1',639041112000000000,639041292000000000,450.25,639040932000000000,'NOK',5);
INSERT INTO series_periods VALUES('Price','NO1',639041292000000000,639041472000000000,500.25,639040932000000000,'NOK',5);
INSERT INTO series_periods VALUES('Price','NO1',639041472000000000,639041652000000000,550.25,639040932000000000,'NOK',5);
INSERT INTO series_periods VALUES('Price','NO1',639041652000000000,639041832000000000,600.25,639040932000000000,'NOK',5);
INSERT INTO series_periods VALUES('Price','NO1',639041832000000000,639042012000000000,650.25,639040932000000000,'NOK',5);
INSERT INTO series_periods VALUES('Price','default',639040932000000000,639041112000000000,400.25,639040932000000000,'EUR',5);
INSERT INTO series_periods VALUES('Position','NO1',639041148000000000,639041184000000000,4.0,639040932000000000,NULL,6);
INSERT INTO series_periods VALUES('Position','default',639041148000000000,639041184000000000,4.0,639040932000000000,NULL,6);
CREATE TABLE IF NOT EXISTS "sessions" (
    "session_id" TEXT NOT NULL CONSTRAINT "pk_sessions" PRIMARY KEY,
    "revision" INTEGER NOT NULL,
    "stored_at" INTEGER NOT NULL,
    "arrival" INTEGER NULL,
    "charger_id" TEXT NULL,
    "feeder_id" TEXT NULL,
    "ended_at" INTEGER NULL,
    "departure" INTEGER NULL,
    "departure_at" INTEGER NULL,
    "max_power" INTEGER NULL,
    "max_power_at" INTEGER NULL,
    "min_power" INTEGER NULL,
    "min_power_at" INTEGER NULL,
    "never_pause" INTEGER NULL,
    "never_pause_at" INTEGER NULL,
    "initial_power" INTEGER NULL,
    "initial_power_at" INTEGER NULL,
    "min_energy" INTEGER NULL,
    "min_energy_at" INTEGER NULL,
    "max_energy" INTEGER NULL,
    "max_energy_at" INTEGER NULL,
    "confirms_setpoints" INTEGER NULL,
    "confirms_setpoints_at" INTEGER NULL,
    "delivered" INTEGER NULL,
    "delivered_at" INTEGER NULL,
    "measured_power" INTEGER NULL,
    "measured_power_at" INTEGER NULL,
    "accepted_revision" INTEGER NOT NULL,
    "refused_revision" INTEGER NOT NULL
);
INSERT INTO sessions VALUES('yesterday',8,639040932000000000,639040068000000000,'cp-yesterday','street',639040500000000000,639040500000000000,639040068000000000,11000000,639040068000000000,NULL,NULL,NULL,NULL,NULL,NULL,64800000000,639040068000000000,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0);
INSERT INTO sessions VALUES('hurried',14,639040938000000000,639040932000000000,'cp-hurried','street',NULL,639041040000000000,639040932000000000,11000000,639040932000000000,NULL,NULL,NULL,NULL,NULL,NULL,115200000000,639040932000000000,NULL,NULL,NULL,NULL,6480000000,639040938000000000,NULL,NULL,0,0);
INSERT INTO sessions VALUES('left',15,639040938000000000,639040932000000000,'cp-left','street',639040938000000000,639041004000000000,639040932000000000,11000000,639040932000000000,NULL,NULL,NULL,NULL,NULL,NULL,72000000000,639040932000000000,NULL,NULL,NULL,NULL,6120000000,639040938000000000,NULL,NULL,0,0);
INSERT INTO sessions VALUES('short',8,639040932000000000,639040932000000000,'cp-short','Sjøgata 1/B',NULL,639041004000000000,639040932000000000,11000000,639040932000000000,NULL,NULL,NULL,NULL,NULL,NULL,72000000000,639040932000000000,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0);
INSERT INTO sessions VALUES('lost',8,639040932000000000,639040932000000000,'cp-lost','nowhere',NULL,639041220000000000,639040932000000000,11000000,639040932000000000,NULL,NULL,NULL,NULL,NULL,NULL,36000000000,639040932000000000,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0);
INSERT INTO sessions VALUES('unstated',8,639040932000000000,639040932000000000,'cp-2','substation',NULL,NULL,NULL,7400000,639040932000000000,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0);
INSERT INTO sessions VALUES('confirming',14,639040938000000000,639040932000000000,'cp-3','substation',NULL,639041364000000000,639040938000000000,7400000,639040938000000000,1400000,639040932000000000,1,639040938000000000,1400000,639040932000000000,79200000000,639040938000000000,100800000000,639040938000000000,1,639040932000000000,720000000,639040938000000000,1400000,639040938000000000,1,0);
INSERT INTO sessions VALUES('cp-1-1bbb884bba2aeb0a',12,639040938000000000,639040932000000000,'cp-1','garage',NULL,NULL,NULL,11000000,639040932000000000,4140000,639040932000000000,NULL,NULL,11000000,639040932000000000,NULL,NULL,NULL,NULL,1,639040932000000000,5400000000,639040938000000000,NULL,NULL,2,0);
CREATE TABLE IF NOT EXISTS "leases" (
    "role" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "token" INTEGER NOT NULL,
    CONSTRAINT "pk_leases" PRIMARY KEY ("role", "name"),
    CONSTRAINT "fk_leases_lease_holders_token" FOREIGN KEY ("token") REFERENCES "lease_holders" ("token") ON DELETE CASCADE
);
CREATE TABLE IF NOT EXISTS "deliveries" (
    "session_id" TEXT NOT NULL CONSTRAINT "pk_deliveries" PRIMARY KEY,
    "charger_id" TEXT NOT NULL,
    "revision" INTEGER NOT NULL,
    "issued" INTEGER NOT NULL,
    "issued_at" INTEGER NOT NULL,
    "latest" BLOB NOT NULL,
    "is_published" INTEGER NOT NULL,
    "accepted" BLOB NOT NULL,
    "open" BLOB NOT NULL,
    "followed" BLOB NOT NULL,
    "status" TEXT NOT NULL,
    "retry_at" INTEGER NULL,
    "timeouts" INTEGER NOT NULL,
    "refusals" INTEGER NOT NULL,
    "is_sent_since_overdraw" INTEGER NOT NULL,
    "is_closed" INTEGER NOT NULL,
    CONSTRAINT "fk_deliveries_sessions_session_id" FOREIGN KEY ("session_id") REFERENCES "sessions" ("session_id") ON DELETE CASCADE
);
INSERT INTO deliveries VALUES('hurried','cp-hurried',2,1,639040932000000000,X'0068cb845754de080086a7916e54de08c0d8a700000000000086a7916e54de0800a018aa7054de08c0cf6a0000000000',1,X'0068cb845754de080086a7916e54de08c0d8a700000000000086a7916e54de0800a018aa7054de08c0cf6a0000000000',X'',X'0068cb845754de080086a7916e54de08c0d8a700000000000086a7916e54de0800a018aa7054de08c0cf6a0000000000','Following',NULL,0,0,0,0);
INSERT INTO deliveries VALUES('left','cp-left',13,2,639040938000000000,X'',1,X'',X'',X'0068cb845754de0800246cea5854de08c0d8a70000000000','Following',NULL,0,0,0,1);
INSERT INTO deliveries VALUES('short','cp-short',2,1,639040932000000000,X'0068cb845754de08003854486854de08404b4c0000000000',1,X'0068cb845754de08003854486854de08404b4c0000000000',X'',X'0068cb845754de08003854486854de08404b4c0000000000','Following',NULL,0,0,0,0);
INSERT INTO deliveries VALUES('unstated','cp-2',15,2,639040938000000000,X'00246cea5854de080052c5606a54de0840ea7000000000000052c5606a54de08006c36796c54de08002738000000000000d865cf8954de0800402a319254de083014250000000000',1,X'00246cea5854de080052c5606a54de0840ea7000000000000052c5606a54de08006c36796c54de08002738000000000000d865cf8954de0800402a319254de083014250000000000',X'',X'0068cb845754de080052c5606a54de0840ea7000000000000052c5606a54de08006c36796c54de08002738000000000000d865cf8954de0800402a319254de083014250000000000','Following',NULL,0,0,0,0);
INSERT INTO deliveries VALUES('confirming','cp-3',15,2,639040938000000000,X'00246cea5854de080048001abc54de08d0f4170000000000',1,X'0068cb845754de0800823c9d5954de08887282000000000000823c9d5954de0800b0c47bc454de08a860150000000000',X'02000000000000001800000000246cea5854de080048001abc54de08d0f417000000000000',X'0068cb845754de0800246cea5854de08887282000000000000246cea5854de080048001abc54de08d0f4170000000000','Following',639040938100000000,0,0,0,0);
INSERT INTO deliveries VALUES('lost','cp-lost',2,1,639040932000000000,X'',1,X'',X'',X'','Following',NULL,0,0,0,0);
INSERT INTO deliveries VALUES('cp-1-1bbb884bba2aeb0a','cp-1',10,2,639040938000000000,X'00246cea5854de08001ee32f6654de08c0d8a70000000000001ee32f6654de08003854486854de08151f420000000000',1,X'00246cea5854de08001ee32f6654de08c0d8a70000000000001ee32f6654de08003854486854de08151f420000000000',X'',X'0068cb845754de08001ee32f6654de08c0d8a70000000000001ee32f6654de08003854486854de08151f420000000000','Following',NULL,0,0,0,0);
CREATE TABLE IF NOT EXISTS "session_plans" (
    "session_id" TEXT NOT NULL CONSTRAINT "pk_session_plans" PRIMARY KEY,
    "root_id" TEXT NOT NULL,
    "schedule" BLOB NOT NULL,
    "planned_at" INTEGER NOT NULL,
    "revision" INTEGER NOT NULL,
    "plan_id" INTEGER NOT NULL,
    "event_at" INTEGER NULL,
    "shortfall" INTEGER NOT NULL,
    "bottleneck_feeder_id" TEXT NULL,
    "departure" INTEGER NOT NULL,
    "min_energy" INTEGER NOT NULL,
    "meter" TEXT NULL,
    CONSTRAINT "fk_session_plans_sessions_session_id" FOREIGN KEY ("session_id") REFERENCES "sessions" ("session_id") ON DELETE CASCADE
);
INSERT INTO session_plans VALUES('lost','',X'',639040932000000000,1,1,639040932000000000,36000000000,NULL,639041220000000000,36000000000,NULL);
INSERT INTO session_plans VALUES('hurried','substation',X'0068cb845754de080086a7916e54de08c0d8a700000000000086a7916e54de0800a018aa7054de08c0cf6a0000000000',639040932000000000,5,2,639040932000000000,0,NULL,639041040000000000,115200000000,'{"trusted":{"at":"2026-01-15T17:10:00+00:00","value":{"millijoules":6480000000}},"doubted":null,"draw":null,"ceiling":null,"isOverdrawing":false}');
INSERT INTO session_plans VALUES('left','substation',X'0068cb845754de08001ee32f6654de08c0d8a70000000000001ee32f6654de08003854486854de08c0c62d0000000000',639040932000000000,2,2,639040932000000000,0,NULL,639041004000000000,72000000000,NULL);
INSERT INTO session_plans VALUES('short','substation',X'0068cb845754de08003854486854de08404b4c0000000000',639040932000000000,2,2,639040932000000000,36000000000,'Sjøgata 1/B',639041004000000000,72000000000,NULL);
INSERT INTO session_plans VALUES('unstated','substation',X'00246cea5854de080052c5606a54de0840ea7000000000000052c5606a54de08006c36796c54de08002738000000000000d865cf8954de0800402a319254de083014250000000000',639040938000000000,5,5,639040938000000000,0,NULL,639041220000000000,72000000000,NULL);
INSERT INTO session_plans VALUES('confirming','substation',X'00246cea5854de080048001abc54de08d0f4170000000000',639040938000000000,5,5,639040938000000000,11598000000,NULL,639041364000000000,79200000000,'{"trusted":{"at":"2026-01-15T17:10:00+00:00","value":{"millijoules":720000000}},"doubted":null,"draw":{"at":"2026-01-15T17:10:00+00:00","value":{"milliwatts":1400000}},"ceiling":{"at":"2026-01-15T17:10:00+00:00","value":{"milliwatts":1570000}},"isOverdrawing":false}');
INSERT INTO session_plans VALUES('cp-1-1bbb884bba2aeb0a','substation',X'00246cea5854de08001ee32f6654de08c0d8a70000000000001ee32f6654de08003854486854de08151f420000000000',639040938000000000,4,4,639040938000000000,0,NULL,639041220000000000,72000000000,'{"trusted":{"at":"2026-01-15T17:10:00+00:00","value":{"millijoules":5400000000}},"doubted":null,"draw":null,"ceiling":null,"isOverdrawing":false}');
CREATE TABLE IF NOT EXISTS "setpoints" (
    "session_id" TEXT NOT NULL,
    "revision" INTEGER NOT NULL,
    "charger_id" TEXT NOT NULL,
    "issued_at" INTEGER NOT NULL,
    "schedule" BLOB NOT NULL,
    "reason" TEXT NOT NULL,
    "plan_id" INTEGER NULL,
    "limit_feeder_id" TEXT NULL,
    "limit_id" TEXT NULL,
    "headroom" INTEGER NULL,
    CONSTRAINT "pk_setpoints" PRIMARY KEY ("session_id", "revision"),
    CONSTRAINT "fk_setpoints_sessions_session_id" FOREIGN KEY ("session_id") REFERENCES "sessions" ("session_id") ON DELETE CASCADE
);
INSERT INTO setpoints VALUES('hurried',1,'cp-hurried',639040932000000000,X'0068cb845754de080086a7916e54de08c0d8a700000000000086a7916e54de0800a018aa7054de08c0cf6a0000000000','Planned',2,'street','evening-peak',30000000);
INSERT INTO setpoints VALUES('left',1,'cp-left',639040932000000000,X'0068cb845754de08001ee32f6654de08c0d8a70000000000001ee32f6654de08003854486854de08c0c62d0000000000','Planned',2,'street','evening-peak',30000000);
INSERT INTO setpoints VALUES('short',1,'cp-short',639040932000000000,X'0068cb845754de08003854486854de08404b4c0000000000','Planned',2,'Sjøgata 1/B',NULL,5000000);
INSERT INTO setpoints VALUES('unstated',1,'cp-2',639040932000000000,X'0068cb845754de080052c5606a54de0840ea7000000000000052c5606a54de08006c36796c54de0860d62d000000000000d865cf8954de0800402a319254de0858a8270000000000','Planned',2,'substation','default',77500000);
INSERT INTO setpoints VALUES('confirming',1,'cp-3',639040932000000000,X'0068cb845754de0800823c9d5954de08887282000000000000823c9d5954de0800b0c47bc454de08a860150000000000','Planned',2,'substation','default',77500000);
INSERT INTO setpoints VALUES('lost',1,'cp-lost',639040932000000000,X'','Planned',1,NULL,NULL,NULL);
INSERT INTO setpoints VALUES('cp-1-1bbb884bba2aeb0a',1,'cp-1',639040932000000000,X'0068cb845754de0800823c9d5954de08c0d8a7000000000000823c9d5954de08009cadb55b54de082049690000000000009cadb55b54de0800224e247b54de08e02b3f0000000000','Planned',3,'garage',NULL,22000000);
INSERT INTO setpoints VALUES('cp-1-1bbb884bba2aeb0a',2,'cp-1',639040938000000000,X'00246cea5854de08001ee32f6654de08c0d8a70000000000001ee32f6654de08003854486854de08151f420000000000','Planned',4,'garage',NULL,22000000);
INSERT INTO setpoints VALUES('left',2,'cp-left',639040938000000000,X'','Ended',NULL,NULL,NULL,NULL);
INSERT INTO setpoints VALUES('confirming',2,'cp-3',639040938000000000,X'00246cea5854de080048001abc54de08d0f4170000000000','Planned',5,'substation','default',77500000);
INSERT INTO setpoints VALUES('unstated',2,'cp-2',639040938000000000,X'00246cea5854de080052c5606a54de0840ea7000000000000052c5606a54de08006c36796c54de08002738000000000000d865cf8954de0800402a319254de083014250000000000','Planned',5,'substation','default',90000000);
DELETE FROM sqlite_sequence;
INSERT INTO sqlite_sequence VALUES('lease_holders',3);
INSERT INTO sqlite_sequence VALUES('alerts',3);
INSERT INTO sqlite_sequence VALUES('rejections',1);
CREATE UNIQUE INDEX "ix_access_keys_hash" ON "access_keys" ("hash");
CREATE INDEX "ix_alerts_is_published" ON "alerts" ("is_published") WHERE NOT is_published;
CREATE INDEX "ix_alerts_raised_at" ON "alerts" ("raised_at");
CREATE INDEX "ix_chargers_revision" ON "chargers" ("revision");
CREATE INDEX "ix_deliveries_revision" ON "deliveries" ("revision");
CREATE INDEX "ix_feeders_revision" ON "feeders" ("revision");
CREATE INDEX "ix_leases_token" ON "leases" ("token");
CREATE INDEX "ix_limits_revision" ON "limits" ("revision");
CREATE INDEX "ix_ocpp_transactions_charger_id_transaction_id" ON "ocpp_transactions" ("charger_id", "transaction_id");
CREATE INDEX "ix_plans_planned_at" ON "plans" ("planned_at");
CREATE INDEX "ix_rejections_is_published" ON "rejections" ("is_published") WHERE NOT is_published;
CREATE INDEX "ix_rejections_rejected_at" ON "rejections" ("rejected_at");
CREATE INDEX "ix_series_periods_revision" ON "series_periods" ("revision");
CREATE INDEX "ix_session_plans_revision" ON "session_plans" ("revision");
CREATE INDEX "ix_session_plans_shortfall" ON "session_plans" ("shortfall") WHERE shortfall > 0;
CREATE INDEX "ix_sessions_ended_at" ON "sessions" ("ended_at") WHERE ended_at IS NOT NULL;
CREATE INDEX "ix_sessions_feeder_id" ON "sessions" ("feeder_id") WHERE ended_at IS NULL;
CREATE INDEX "ix_sessions_revision" ON "sessions" ("revision");
CREATE INDEX "ix_setpoints_issued_at" ON "setpoints" ("issued_at");
COMMIT;
