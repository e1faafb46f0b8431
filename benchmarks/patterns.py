"""Patterns at their limits: quick refusals, and the largest that run. It takes under a minute."""

from timing import carules, report

FAR_APART, LONG = "3o14000$14000bo!", "199999999o!"
TWO_GLIDERS = "bo$2bo$3o6990$6990bbo$6990b2bo$6990b3o!"

for command, pattern in (("gliders", FAR_APART), ("cycles", FAR_APART), ("run2d", LONG)):
    cost = carules(command, "life", "--init", pattern, repeats=3, statuses=(2,))
    report(f"{command} refuses {pattern}", cost.seconds, "s", most=1)
    report("  memory", cost.megabytes, "MB", most=100)

cost = carules("gliders", "life", "--init", TWO_GLIDERS, statuses=(1,))
report("gliders on 7,000 by 7,000 cells", cost.megabytes, "MB", most=1000)
plane = "--boundary", "infinite", "--steps", 2, "--population"
cost = carules("run2d", "life", "--init", "2o$2o14000$14000b3o!", *plane)
report("run2d on 14,000 by 14,000 cells", cost.megabytes, "MB", most=1200)
