<?xml version="1.0" encoding="UTF-8"?>
<quiz identifier="{{ ident }}" xmlns="http://canvas.instructure.com/xsd/cccv1p0">
<title>{{ title }}</title>
<shuffle_answers>false</shuffle_answers>
<scoring_policy>keep_highest</scoring_policy>
<quiz_type>{{ "practice_quiz" if kind == "practice" else "assignment" }}</quiz_type>
<points_possible>{{ marks }}</points_possible>
<allowed_attempts>{{ -1 if kind == "practice" else 1 }}</allowed_attempts>
<show_correct_answers>true</show_correct_answers>
<available>false</available>
</quiz>
