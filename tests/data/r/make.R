# Writes the files beside it, from invented data. Run it in this folder.
d <- data.frame(x = c(1, 1, 1, 0, 0, 0, 0, 1), y = c(1, 1, 0, 1, 0, 0, 0, 1))
d$z <- addNA(factor(c(rep("yes", 3), rep("no", 4), NA)))
d$named <- factor(c(a = "u", b = NA, c = "v", d = "u", e = "u", f = "v", g = "u", h = "v"))
d$when <- as.POSIXct("2020-01-01", tz = "UTC") + 1:8
d$scaled <- scale(1:8)
d$both <- cbind(1:8, 8:1)

model <- glm(y ~ x, binomial, d)
tests <- anova(model)
helper <- compiler::cmpfun(function(x) x + 1)
place <- new.env()
save(d, model, tests, helper, place, file = "workspace.RData", compress = "xz")

study <- list(title = "A study", waves = list(first = d, second = d[1:3, ]))
save(study, file = "list.RData")
saveRDS(table(d[1:7, 1:2]), "table.rds")

# The cohort of test_dates.py.
cohort <- data.frame(
  x = c(1, 1, 1, 1, 0, 0, 0, 0, 1, 0),
  event = c(1, 0, 1, 1, 1, 0, 1, 1, 0, 1),
  born = as.Date(c("1940-03-01", "1950-07-19", "1938-11-30", "1961-02-28", "1944-02-29",
                   "1955-05-05", "1930-12-25", "1948-09-09", "1941-06-15", "1952-01-10")),
  entry = as.Date(c("1990-06-15", "2001-01-01", "1998-11-30", "1999-10-04", "1995-08-21",
                    "2000-02-29", "1984-04-02", "1997-12-31", "1989-01-23", "2002-03-17")),
  exit = as.POSIXct(c("2000-03-01", "2019-12-31", "2006-05-17", "2003-07-08", "2012-11-02",
                      "2011-09-13", "1999-01-01", "2008-09-09", "2010-10-10", "2004-06-30"), "UTC")
)
saveRDS(cohort, "dates.rds")

# Variable labels, as haven and Hmisc keep them, and as foreign does.
plain <- data.frame(smoke = c(1, 1, 1, 0, 0, 0), low = c(1, 1, 0, 1, 0, 0))
each <- plain
each$smoke <- structure(c(1, 1, 1, 2, 2, 2), label = "Smoking", labels = c(Yes = 1, No = 2),
                        class = c("haven_labelled", "vctrs_vctr", "double"))
each$low <- structure(each$low, label = "Low birth weight", class = c("labelled", "numeric"))
together <- structure(plain, var.labels = c("Smoking", "Low birth weight"))
save(each, together, file = "labels.RData")
