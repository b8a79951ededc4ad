calendar: {days: [Mon, Tue, Wed], slots_per_day: 6, weeks: 2}
solver: {search: false, workers: 1}
