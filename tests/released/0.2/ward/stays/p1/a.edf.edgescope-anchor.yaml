format: 1
name: arrêt cardiaque
time: -43200.0
saved: '2026-12-20T03:25:34.022792Z'
