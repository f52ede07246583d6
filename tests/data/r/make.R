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
