"""How each kind of question is searched and proved. `choice` picks the engine, and `turns` schedules its methods."""
