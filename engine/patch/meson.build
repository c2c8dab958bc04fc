engine_sources += files('band.c', 'calibration.c', 'calibration-file.c', 'contact.c', 'fit.c', 'gradient.c', 'patches.c',
  'regression.c', 'resemblance.c', 'simulated.c', 'sums.c', 'wired.c')
engine_sources += files('live/capture.c', 'live/clock.c', 'live/hub.c', 'live/line.c', 'live/packet.c', 'live/player.c',
  'live/receiver.c', 'live/stream.c')
